// A sweep's results. A place is an object that gives a position on each axis, by the axis's name.

const STATUS = ["solved", "never_met", "met_throughout", "window"];

async function unpack({ kind, deflated }) {
  const text = atob(deflated);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  const buffer = await new Response(stream).arrayBuffer();
  return kind === "i1" ? new Int8Array(buffer) : new Float64Array(buffer);
}

class Results {
  static async open(sweep) {
    for (const file of [sweep.risk, sweep.limits]) {
      for (const name in file?.arrays) file.arrays[name] = await unpack(file.arrays[name]);
    }
    for (const caution of sweep.cautions) caution.holds = await unpack(caution.holds);
    const byName = new Map(sweep.axes.map((axis) => [axis.name, axis]));
    return Object.assign(new Results(), sweep, { byName, solve: sweep.limits?.solve });
  }

  axis(name) {
    return this.byName.get(name);
  }

  // The place moved along an axis to each of its values, or the place alone if there is no axis.
  along(place, name) {
    return name ? this.axis(name).labels.map((_, i) => ({ ...place, [name]: i })) : [place];
  }

  index(dims, place) {
    return dims.reduce((index, name) => index * this.axis(name).labels.length + place[name], 0);
  }

  tls(place) {
    return this.targets[place.tls ?? 0];
  }

  riskAt(place) {
    const { arrays, dims } = this.risk;
    const i = this.index(dims, place);
    const risk = arrays.risk[i];
    return { risk, met: risk <= this.tls(place), reason: this.reasons[arrays.reason?.[i] - 1] };
  }

  limitAt(place) {
    const { arrays, dims } = this.limits;
    const i = this.index(dims, place);
    return {
      limit: arrays.limit[i],
      status: STATUS[arrays.status[i]],
      from: arrays.window_from[i],
      to: arrays.window_to[i],
      reason: this.reasons[arrays.reason?.[i] - 1],
    };
  }

  // A limit draws on the whole solved axis, so it takes the cautions of all that.
  cautionsAt(places, isLimit) {
    const holding = this.cautions.filter(({ dims, holds }) => {
      const axis = isLimit && dims.includes(this.solve) ? this.solve : null;
      return places.some((place) => this.along(place, axis).some((p) => holds[this.index(dims, p)]));
    });
    return holding.map((caution) => caution.text);
  }

  placeText(place, names) {
    const texts = names.map((name) => this.axis(name));
    return texts.map((axis) => `${axis.noun} = ${axis.texts[place[axis.name]]}`).join("; ");
  }

  riskText(place) {
    const { risk, met, reason } = this.riskAt(place);
    if (Number.isNaN(risk)) return `No value: ${reason}`;
    const tls = this.tls(place);
    let decimals = 3; // and more, if fewer would put the risk on the wrong side of the TLS
    while (Number(risk.toExponential(decimals)) <= tls !== met) decimals++;
    const verdict = `${met ? "meets" : "exceeds"} the TLS of ${tls.toExponential()}`;
    return `${risk ? risk.toExponential(decimals) : 0} per flight hour: ${verdict}`;
  }

  limitText(place) {
    const { limit, status, from, to, reason } = this.limitAt(place);
    const { unit, upwards } = this.limits;
    const text = {
      solved: `${limit}${unit}`,
      met_throughout: `${upwards ? "≥" : "≤"} ${limit}${unit}: met throughout the range searched`,
      never_met: "Never met",
      window: `Met only from ${from} to ${to}${unit}`,
    }[status];
    return reason ? `${text}. Outside the model${status === "solved" ? " beyond it" : ""}: ${reason}` : text;
  }

  // One row for each place, with every digit.
  csv(places, isLimit) {
    const names = (isLimit ? this.limits : this.risk).dims.filter((name) => name !== "tls");
    const columns = isLimit
      ? ["limit", "status", "window_from", "window_to"]
      : ["risk", "meets_tls"];
    const rows = places.map((place) => {
      const at = isLimit ? this.limitAt(place) : this.riskAt(place);
      const values = isLimit ? [at.limit, at.status, at.from, at.to] : [at.risk, at.met ? "yes" : "no"];
      const cautions = this.cautionsAt([place], isLimit).map((text) => `Caution: ${text}`);
      const labels = names.map((name) => this.axis(name).labels[place[name]]);
      const notes = [at.reason ?? [], cautions].flat().join(" | ");
      return [...labels, this.tls(place), ...values, notes];
    });
    const lines = [[...names, "tls", ...columns, "notes"], ...rows].map((row) => row.map(csvCell));
    const text = lines.join("\n") + "\n";
    // Without the byte-order mark, Excel garbles whatever is not ASCII.
    return /^[\x00-\x7f]*$/.test(text) ? text : "\ufeff" + text;
  }
}

// Text that a spreadsheet would take for a formula gets an apostrophe, as in the tables' CSV files.
function csvCell(value) {
  const text = String(value).replace(/\s+/g, " ");
  if (/^[+-]?\d+\.?\d*(e[+-]?\d+)?$/i.test(text)) return text;
  const inert = text.replace(/(^|;)(?=[ "]*[-=+@＝＋－＠])/g, "$1'");
  return /[",]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}
