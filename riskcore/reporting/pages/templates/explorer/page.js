// The controls, the address and the reading beside the plots. The address alone holds the choice.

const MAX_LINES = 24;
const PLOTS = { limit: limitPlot, risk: riskPlot, map: mapPlot };
const SWEEPS = JSON.parse(document.getElementById("sweeps").textContent);
const opened = new Map();
const plots = {};
let results;

function element(tag, text, className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

// What the address asks for, as far as the sweep has it, and otherwise the opening slice.
function readChoice(asked) {
  const pick = (key, options) => (options.includes(asked.get(key)) ? asked.get(key) : options[0] ?? "");
  const length = (name) => results.axis(name).labels.length;
  const names = [...new Set([...results.opening, ...results.byName.keys()])].filter((n) => length(n) > 1);
  const x = pick("x", names);
  const others = names.filter((name) => name !== x);
  const short = others.filter((name) => length(name) <= MAX_LINES);
  const usual = ["case", "offset_nm", ...short].filter((n) => short.includes(n) && n !== results.solve);
  const options = {
    x: names,
    lines: [...new Set([...usual.filter((name) => length(name) <= COLOURS.length), "", ...short])],
    y: x === "tls" ? [] : others.filter((name) => name !== "tls"),
  };
  const at = {};
  for (const { name, labels, opening } of results.axes) {
    const position = labels.indexOf(asked.get(`at.${name}`));
    at[name] = position < 0 ? opening : position;
  }
  return { x, lines: pick("lines", options.lines), y: pick("y", options.y), at, options };
}

// `options` are pairs of a value and its text.
function control(key, heading, options, chosen) {
  const select = Object.assign(document.createElement("select"), { name: key });
  for (const [value, text] of options) select.add(new Option(text, value, false, value === chosen));
  const label = element("label", heading);
  label.append(select);
  label.hidden = !options.length;
  return label;
}

function showControls(choice) {
  const axes = (key) => {
    const offered = results.axes.filter((axis) => choice.options[key].includes(axis.name));
    return offered.map((axis) => [axis.name, axis.heading]);
  };
  const layout = element("div", "");
  layout.append(
    control("sweep", "Sweep", SWEEPS.map(({ name }) => [name, name]), results.name),
    control("x", "Along the bottom", axes("x"), choice.x),
    control("lines", "Lines", [["", "One line"], ...axes("lines")], choice.lines),
    control("y", "Up the map", axes("y"), choice.y),
  );
  const values = element("div", "");
  for (const { name, heading, labels, texts } of results.axes) {
    const options = labels.map((label, i) => [label, texts[i]]);
    const label = control(`at.${name}`, heading, options, labels[choice.at[name]]);
    label.hidden = name === choice.x && name !== "tls";
    values.append(label);
  }
  const form = document.getElementById("choices");
  const focused = document.activeElement?.name;
  form.replaceChildren(layout, values);
  form.elements[focused]?.focus();
}

function showCautions(texts) {
  const paragraphs = [...new Set(texts)].map((text) => {
    const paragraph = element("p", "", "caution");
    const parts = text.split("`").map((part, i) => (i % 2 ? element("code", part) : part));
    paragraph.append(element("strong", "Caution. "), ...parts);
    return paragraph;
  });
  document.getElementById("cautions").replaceChildren(...paragraphs);
}

// With a place: its value and its cautions. Without: the cautions of all that is shown.
function showReading(id, place) {
  const reading = document.getElementById("reading");
  if (!place) {
    reading.replaceChildren(element("p", "Point at a value to read it, with its own cautions.", "aside"));
    const shown = Object.entries(plots).filter(([, plot]) => plot);
    return showCautions(shown.flatMap(([key, plot]) => results.cautionsAt(plot.places, key === "limit")));
  }
  const isLimit = id === "limit";
  const value = element("p", isLimit ? `${results.limits.heading}: ` : "Risk: ");
  value.append(element("strong", isLimit ? results.limitText(place) : results.riskText(place)));
  const where = results.placeText(place, (isLimit ? results.limits : results.risk).dims);
  reading.replaceChildren(value, element("p", where, "aside"));
  showCautions(results.cautionsAt([place], isLimit));
}

async function showPlot(id, choice) {
  const [section, file] = [document.getElementById(id), id === "limit" ? results.limits : results.risk];
  const [notice, canvas, held, button] = [".notice", ".plot", ".held", "button"].map((part) =>
    section.querySelector(part),
  );
  const plot = plots[id];
  canvas.hidden = held.hidden = button.hidden = !plot;
  notice.hidden = Boolean(plot);
  notice.textContent = file?.leftOut ?? "";
  if (!plot) return;
  const fixed = results.placeText(choice.at, file.dims.filter((name) => !plot.drawn.includes(name)));
  held.textContent = `${fixed && `At ${fixed}.`} ${plot.remark ?? ""}`;
  const layout = {
    ...plot.layout,
    width: canvas.clientWidth,
    height: canvas.clientHeight,
    margin: { t: 15, r: 10, b: 45, l: 55 },
    font: { family: getComputedStyle(document.body).fontFamily, size: 12 },
    hovermode: "closest",
    showlegend: true,
    legend: { ...plot.layout.legend, orientation: "h", y: 1.01, yanchor: "bottom" },
  };
  await Plotly.react(canvas, plot.traces, layout, { displayModeBar: false });
  canvas.removeAllListeners();
  canvas.on("plotly_hover", ({ points }) => showReading(id, plot.places[points[0].customdata]));
  canvas.on("plotly_unhover", () => showReading());
}

async function show() {
  const address = location.hash;
  const asked = new URLSearchParams(address.slice(1));
  const named = (wanted) => SWEEPS.find(({ name }) => name === wanted);
  const sweep = named(asked.get("sweep")) ?? named(document.getElementById("sweeps").dataset.opening);
  if (!opened.has(sweep)) opened.set(sweep, Results.open(sweep));
  const ready = await opened.get(sweep);
  if (address !== location.hash) return; // a later choice has overtaken this one
  results = ready;
  const choice = readChoice(asked);
  showControls(choice);
  document.getElementById("summary").textContent = results.summary;
  const definitions = results.definitions.map((text) => element("li", text));
  document.getElementById("definitions").replaceChildren(...definitions);
  const files = { limit: results.limits, risk: results.risk, map: choice.y && !results.risk.leftOut && results.risk };
  for (const [id, file] of Object.entries(files)) {
    document.getElementById(id).hidden = !file;
    plots[id] = file && !file.leftOut ? PLOTS[id](results, choice) : null;
  }
  showReading();
  await Promise.all(Object.keys(PLOTS).map((id) => showPlot(id, choice)));
  document.body.dataset.shown = address;
}

function save(id) {
  const text = results.csv(plots[id].places, id === "limit");
  const href = URL.createObjectURL(new Blob([text], { type: "text/csv" }));
  Object.assign(document.createElement("a"), { href, download: `${results.name}-${id}.csv` }).click();
  URL.revokeObjectURL(href);
}

document.getElementById("choices").addEventListener("change", ({ target }) => {
  const choice = target.name === "sweep" ? { sweep: target.value } : new FormData(target.form);
  location.hash = new URLSearchParams(choice);
});
for (const id in PLOTS) document.querySelector(`#${id} button`).addEventListener("click", () => save(id));
addEventListener("hashchange", show);
addEventListener("resize", show);
show();
