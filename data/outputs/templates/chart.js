const NARROWEST_CHART = 160;

// Charts are drawn in pixels at the size that the page gives them, so that their text never scales.
function whenSized(id, drawChart) {
  const svg = byId(id);
  if (!svg) return;
  const redraw = () => {
    if (svg.clientWidth < NARROWEST_CHART) return;
    svg.replaceChildren();
    drawChart(svg);
  };
  redraw();
  addEventListener("resize", redraw);
}

function padded(values, share = 0.06) {
  const [low, high] = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
  const margin = Math.max((high - low) * share, high - low < 1e-6 * Math.abs(high) || high === low ? 1 : 0);
  return [low - margin, high + margin];
}

function ticks([low, high], most, whole) {
  const rough = Math.max((high - low) / most, whole ? 1 : 0);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((multiple) => multiple * power >= rough);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step);
}

const tickText = formatter({ maximumFractionDigits: 3 });

function axes(svg, { x, y, xLabel, yLabel = "", xFormat = tickText, wholeX = false, wholeY = false }) {
  const { width, height } = svg.getBoundingClientRect();
  const yTicks = ticks(y, 6, wholeY);
  const left = 16 + 7 * Math.max(...yTicks.map((tick) => tickText(tick).length));
  const [right, top, bottom] = [width - 18, 30, height - 42];
  const plot = {
    width,
    left,
    x: (value) => left + ((value - x[0]) / (x[1] - x[0])) * (right - left),
    y: (value) => bottom - ((value - y[0]) / (y[1] - y[0])) * (bottom - top),
    draw(tag, attributes, text = "", parent = svg) {
      const node = document.createElementNS(svg.namespaceURI, tag);
      for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
      node.textContent = text;
      return parent.appendChild(node);
    },
  };
  for (const tick of yTicks) {
    plot.draw("path", { class: "grid", d: `M${left},${plot.y(tick)}H${right}` });
    plot.draw("text", { x: left - 8, y: plot.y(tick) + 4, "text-anchor": "end" }, tickText(tick));
  }
  for (const tick of ticks(x, Math.max(width / 70, 2), wholeX)) {
    plot.draw("text", { x: plot.x(tick), y: bottom + 18, "text-anchor": "middle" }, xFormat(tick));
  }
  plot.draw("path", { class: "axis", d: `M${left},${bottom}H${right}` });
  plot.draw("text", { x: (left + right) / 2, y: height - 4, "text-anchor": "middle" }, xLabel);
  plot.draw("text", { x: 0, y: 14 }, yLabel);
  // What is drawn into this inner picture is cut off at the axes.
  const box = { x: left, y: top, width: right - left, height: bottom - top };
  plot.inside = plot.draw("svg", { ...box, viewBox: Object.values(box).join(" ") });
  return plot;
}
