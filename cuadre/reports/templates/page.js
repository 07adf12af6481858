for (const button of document.querySelectorAll(".languages button")) {
  button.addEventListener("click", () => { document.documentElement.lang = button.value; });
}
for (const select of document.querySelectorAll("select[data-shows]")) {
  select.addEventListener("change", () => {
    const figures = document.getElementById(select.dataset.shows).querySelectorAll("figure");
    figures.forEach((figure, at) => { figure.hidden = at !== Number(select.value); });
  });
}
