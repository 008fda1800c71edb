from .cli import main

main(prog_name="apl2py")
