// The search of the catalogue. Names match as in srfunc: without case or hyphens, and with w for ω.
const box = document.getElementById("filter");
box?.addEventListener("input", () => {
  const words = box.value.toLowerCase().replace(/[-_]/g, "").replace(/ω/g, "w").replace(/[μµ]/g, "mu").replace(/²/g, "2").split(/\s+/);
  const entries = [...document.querySelectorAll("details.entry")];
  for (const entry of entries) entry.hidden = !words.every((word) => entry.dataset.words.includes(word));
  const shown = entries.filter((entry) => !entry.hidden);
  for (const entry of shown) entry.open = shown.length <= 3;
  for (const group of document.querySelectorAll("div.group"))
    group.hidden = group.previousElementSibling.hidden = !group.querySelector("details:not([hidden])");
  document.getElementById("found").textContent = box.value ? `${shown.length} of ${entries.length}` : "";
});
