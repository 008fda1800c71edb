// One APL line can have Python in several rows, which light up together.
document.querySelector("main").addEventListener("mouseover", (event) => {
  const line = event.target.closest(".row")?.dataset.line;
  for (const row of document.querySelectorAll(".linked")) row.classList.remove("linked");
  for (const row of document.querySelectorAll(`[data-line="${line}"]`)) row.classList.add("linked");
});
