// Opens Leaflet maps. Leaflet is fetched only then, to keep pages light on a bad connection.
const settings = () => JSON.parse(document.getElementById("map-settings").textContent);
const loaded = new Map();

export function load(file) {
  if (!loaded.has(file)) {
    loaded.set(file, new Promise((resolve, reject) => {
      const url = `${settings().folder}/${file}`;
      const [tag, source] = file.endsWith(".css")
        ? ["link", { rel: "stylesheet", href: url }]
        : ["script", { src: url }];
      const onerror = () => { loaded.delete(file); reject(new Error(`Could not load ${file}`)); };
      document.head.append(Object.assign(document.createElement(tag), source, { onload: resolve, onerror }));
    }));
  }
  return loaded.get(file);
}

export async function openMap(element) {
  await Promise.all([load("leaflet.css"), load("leaflet.js")]);
  await load("leaflet.extras.js");
  const { options, home, folder } = settings();
  L.Icon.Default.imagePath = `${folder}/images/`;
  element.hidden = false;
  const map = new L.Map.DjangoMap(element, { djoptions: options, scrollWheelZoom: false });
  if (home) map.setView([home[1], home[0]], 13);
  return map;
}

// "39.2, -76.8" as [latitude, longitude], or null.
export function readPin(text) {
  const pair = text.replace(/[()]/g, "").trim().split(/[,\s]+/).map(Number);
  return pair.length === 2 && Math.abs(pair[0]) <= 90 && Math.abs(pair[1]) <= 180 ? pair : null;
}
