"""A Python program that uses the converted package: ``python invoice.py``."""

import shop


def main() -> None:
    order = shop.Order("Example Ltd")
    for product, quantity in {"bolt": 500, "hinge": 12, "bracket": 3}.items():
        order.Add(quantity, product)
    print("\n".join(shop.reports.Invoice(order)))


if __name__ == "__main__":
    main()
