// Offers the regions of the country that is chosen, and the browser's time zone for a calendar that is new.

const form = document.getElementById("calendar");
const { country, region, time_zone: zones } = form.elements;
const wasTypedIn = "typedIn" in form.dataset; // on the page before

if ("new" in form.dataset && !wasTypedIn) {
  const { timeZone } = Intl.DateTimeFormat().resolvedOptions();
  if ([...zones.options].some((option) => option.value === timeZone)) zones.value = timeZone;
}

async function offerRegions() {
  const chosen = country.value;
  const response = await fetch(`${form.dataset.regions}?country=${encodeURIComponent(chosen)}`);
  const { regions } = await response.json();
  if (country.value !== chosen) return;
  const options = regions.map(([code, name]) => new Option(name, code, false, code === region.value));
  region.replaceChildren(region.options[0], ...options);
  region.value = options.find((option) => option.selected)?.value ?? "";
}

country.addEventListener("change", () => {
  region.length = 1;
  offerRegions();
});
if (wasTypedIn) offerRegions();
