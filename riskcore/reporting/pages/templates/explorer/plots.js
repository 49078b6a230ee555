// The three plots of a choice. Each gives its traces and layout for Plotly, the axes that it draws
// and the places that it shows. A point of a trace carries its place's number as `customdata`.

const COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000", "#777"];
const DASHES = ["solid", "dash", "dot"];
const RISK_HEADING = "Risk (per flight hour)";
// Risk can fall by hundreds of decades, which would flatten the part near the TLS.
const DECADES_BELOW_TLS = 8;
const MAP_DECADES = 4;
const MAX_TICKS = 12;
const MAX_MARKED_POINTS = 40;
const MAX_POINTS_WITH_TIPS = 20000;

// Plotly reads some HTML in any text.
function plain(text) {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

function short(text, width = 28) {
  return plain(text.length > width ? text.slice(0, width - 1) + "…" : text);
}

// Where an axis's values lie. Words are evenly spaced.
function positions(axis) {
  return axis?.numbers ?? axis?.labels.map((_, i) => i) ?? [0];
}

function axisLayout(axis) {
  const layout = { title: { text: plain(axis?.heading ?? "") }, automargin: true, zeroline: false };
  if (axis?.numbers) {
    const [first, last] = [axis.numbers[0], axis.numbers.at(-1)];
    const isWide = first > 0 && last >= 100 * first && axis.numbers[axis.numbers.length >> 1] < last / 3;
    return { ...layout, type: isWide ? "log" : "linear" };
  }
  const all = positions(axis);
  const tickvals = all.filter((i) => i % Math.ceil(all.length / MAX_TICKS) === 0);
  const ticktext = tickvals.map((i) => short(axis?.texts[i] ?? "", 20));
  return { ...layout, type: "linear", tickvals, ticktext, range: [-0.5, all.length - 0.5] };
}

// A trace for each value of `lines`, along `x`.
function curves(results, at, x, lines, valueAt, textAt) {
  const places = [];
  const axis = results.axis(x);
  const traces = results.along(at, lines).map((start, i) => {
    const line = results.along(start, x);
    const marks = line.length <= MAX_MARKED_POINTS ? "lines+markers" : "lines";
    const color = COLOURS[i % COLOURS.length];
    return {
      x: positions(axis),
      y: line.map(valueAt),
      text: line.map((place) => short(textAt(place), 70)),
      customdata: line.map((place) => places.push(place) - 1),
      name: lines ? short(results.axis(lines).texts[i]) : "",
      legendgroup: String(i),
      showlegend: Boolean(lines),
      hoverinfo: "text+name",
      mode: axis?.numbers ? marks : "markers",
      line: { color, dash: DASHES[Math.floor(i / COLOURS.length) % DASHES.length] },
      marker: { color, size: axis?.numbers ? 5 : 9 },
    };
  });
  const legend = { title: { text: plain(results.axis(lines)?.heading ?? "") } };
  return { traces, places, drawn: [x, lines], layout: { xaxis: axisLayout(axis), legend } };
}

function limitPlot(results, { at, x, lines }) {
  // Limits lack the solved axis.
  if (lines === results.solve) lines = null;
  if (x === results.solve) [x, lines] = [lines, null];
  const { heading, upwards, safeEnd } = results.limits;
  const solved = (place) => {
    const { status, limit } = results.limitAt(place);
    return status === "solved" ? limit : null;
  };
  const plot = curves(results, at, x, lines, solved, (place) => results.limitText(place));
  const kinds = {
    met_throughout: [upwards ? "triangle-up-open" : "triangle-down-open", (found) => found.limit],
    never_met: ["x-thin-open", () => safeEnd],
    window: ["line-ew-open", (found) => (found.from + found.to) / 2],
  };
  const lineTraces = [...plot.traces];
  for (const [status, [symbol, height]] of Object.entries(kinds)) {
    const marks = lineTraces.flatMap((trace) => {
      const found = trace.customdata.map((number) => results.limitAt(plot.places[number]));
      if (!found.some((one) => one.status === status)) return [];
      const halves = found.map((one) => (one.to - one.from) / 2);
      return {
        ...trace,
        y: found.map((one) => (one.status === status ? height(one) : null)),
        error_y: { visible: status === "window", array: halves, color: trace.marker.color },
        mode: "markers",
        marker: { ...trace.marker, symbol, size: status === "window" ? 1 : 10, line: { width: 1.5 } },
        showlegend: false,
      };
    });
    const name = status === "window" ? "only a window" : status.replace("_", " ");
    const marker = { symbol: status === "window" ? "line-ns-open" : symbol, color: "black", size: 9 };
    if (marks.length) plot.traces.push(...marks, { x: [null], y: [null], mode: "markers", name, marker });
  }
  plot.layout.yaxis = { title: { text: plain(heading) }, automargin: true, zeroline: false };
  return plot;
}

function riskPlot(results, { at, x, lines }) {
  // Risk does not depend on the TLS.
  if (lines === "tls") lines = null;
  if (x === "tls") [x, lines] = [lines, null];
  const riskAt = (place) => results.riskAt(place).risk;
  const plot = curves(results, at, x, lines, riskAt, (place) => results.riskText(place));
  const tls = Math.log10(results.tls(at));
  const decades = plot.places.map(riskAt).filter((risk) => risk > 0).map(Math.log10);
  const highest = decades.reduce((a, b) => Math.max(a, b), -Infinity);
  const lowest = decades.reduce((a, b) => Math.min(a, b), tls);
  const floor = Math.max(lowest, Math.min(tls, highest) - DECADES_BELOW_TLS);
  const range = [floor - 0.3, Math.max(highest, tls) + 0.3];
  const dtick = Math.ceil((range[1] - range[0]) / 8);
  const title = { text: RISK_HEADING };
  plot.layout.yaxis = { title, type: "log", range, dtick, exponentformat: "e", automargin: true };
  plot.layout.shapes = [
    {
      type: "line", xref: "paper", x0: 0, x1: 1, y0: results.tls(at), y1: results.tls(at),
      line: { dash: "dash", width: 1.5, color: "black" },
      name: `TLS ${results.tls(at).toExponential()}`, showlegend: true,
    },
  ];
  const risks = plot.places.map(riskAt);
  const missing = risks.filter(Number.isNaN).length;
  plot.remark = [
    results.axis(x)?.numbers ? "Lines join the computed points, and may flatter." : "",
    risks.some((risk) => risk < 10 ** range[0]) ? "Lower risks are off the scale." : "",
    missing ? `${missing} of ${risks.length} points have no value, which never counts as safe.` : "",
  ].join(" ");
  return plot;
}

function mapPlot(results, { at, x, y }) {
  const rows = results.along(at, y).map((start) => results.along(start, x));
  const places = rows.flat();
  // In decades above the TLS. Raising the lowest risks moves the contour to the safe side.
  const decades = (place) => Math.log10(results.riskAt(place).risk / results.tls(place));
  const z = rows.map((row) => row.map((place) => Math.max(decades(place), -DECADES_BELOW_TLS)));
  const grid = { x: positions(results.axis(x)), y: positions(results.axis(y)), z };
  const hasTips = places.length <= MAX_POINTS_WITH_TIPS;
  const isContinuous = results.axis(x).numbers && results.axis(y).numbers;
  const contours = { start: -MAP_DECADES, end: MAP_DECADES, size: 1, showlines: false };
  const traces = [
    {
      ...grid,
      ...(isContinuous ? { type: "contour", contours, line: { smoothing: 0 } } : { type: "heatmap" }),
      customdata: rows.map((row, i) => row.map((_, j) => i * row.length + j)),
      text: hasTips ? rows.map((row) => row.map((p) => short(results.riskText(p), 70))) : undefined,
      hoverinfo: hasTips ? "text" : "none",
      connectgaps: false,
      showlegend: false,
      zmin: -MAP_DECADES,
      zmax: MAP_DECADES,
      colorscale: [[0, "#4393C3"], [0.5, "#D1E5F0"], [0.5, "#FDDBC7"], [1, "#D6604D"]],
      colorbar: { thickness: 12, tickvals: [-4, -2, 0, 2, 4], ticktext: ["÷ 10⁴", "÷ 100", "TLS", "× 100", "× 10⁴"] },
    },
  ];
  const remarks = [];
  if (isContinuous) {
    remarks.push("Between computed points the map is interpolated, and may flatter.");
    traces.push({
      ...grid,
      type: "contour",
      contours: { coloring: "none", start: 0, end: 0, size: 1 },
      line: { color: "black", width: 2, smoothing: 0 },
      connectgaps: false,
      name: `TLS ${results.tls(at).toExponential()}`,
      showlegend: true,
      hoverinfo: "skip",
    });
  }
  const [xaxis, yaxis] = [x, y].map((name) => {
    const { numbers, labels } = results.axis(name);
    // A short axis has ticks only at its computed values.
    const isShort = numbers?.every((n, i) => !i || (n - numbers[i - 1]) * MAX_TICKS >= numbers.at(-1) - numbers[0]);
    const computed = isShort ? { tickvals: numbers, ticktext: labels } : {};
    return { ...axisLayout(results.axis(name)), ...computed, showgrid: false, ticks: "outside" };
  });
  const hasGaps = z.some((row) => row.some(Number.isNaN));
  if (hasGaps) remarks.push("Grey: no value.");
  const layout = { xaxis, yaxis, plot_bgcolor: hasGaps ? "#C8C8C8" : "white" };
  return { traces, places, drawn: [x, y], layout, remark: remarks.join(" ") };
}
