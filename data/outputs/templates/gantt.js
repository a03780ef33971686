// Only the chosen fleet is in the document. Positions are shares of the width, so zooming redraws no bar.
function timeSpan() {
  if (data.cyclic) return [0, data.period];
  let [first, last] = [Infinity, -Infinity];
  for (const [, departs, arrives] of data.lines.flatMap((line) => line.legs)) {
    [first, last] = [Math.min(first, departs), Math.max(last, arrives)];
  }
  return first < last ? [Math.floor(first / 60) * 60, Math.ceil(last / 60) * 60] : [0, data.period];
}

const [spanStart, spanEnd] = timeSpan();
const share = (minutes) => `${((100 * minutes) / (spanEnd - spanStart)).toFixed(3)}%`;
const wrapped = (value, period) => ((value % period) + period) % period;

function describeFlight(flight) {
  const day = isWeekly ? `${WEEKDAYS[flight.day - 1]} ` : "";
  return [
    `${flight.flight_id}: ${flight.origin} ${day}${flight.departure} to ${flight.destination} ${flight.arrival}`,
    flight.load_factor !== null && `${percent(flight.load_factor)} full`,
    hasMoney && `earns ${number(flight.profit)}`,
    flight.refleeted && `now flown by ${flight.current_fleet}`,
    flight.shift_minutes && `moved by ${signed(flight.shift_minutes)} minutes`,
  ].filter(Boolean).join(", ");
}

function flightBar([row, departs, arrives]) {
  const flight = flights[row];
  const [from, to] = [Math.max(departs, spanStart), Math.min(arrives, spanEnd)];
  const className = `leg ${flight.refleeted ? "changed" : "kept"}${flight.shift_minutes ? " moved" : ""}`;
  const bar = element("div", { className, title: describeFlight(flight) }, flight.destination);
  Object.assign(bar.style, { left: share(from - spanStart), width: share(to - from) });
  return bar;
}

// A flight that is still in the air when the period ends goes on at the start of its aircraft's next line.
function carriedOver(lines) {
  const legs = new Map();
  for (const line of lines) {
    const [row, departs, arrives] = line.legs.at(-1) ?? [];
    if (line.next && arrives > spanEnd) legs.set(line.next, [[row, departs - data.period, arrives - data.period]]);
  }
  return legs;
}

// A stay may run on through the next lines of its aircraft.
function checkBars(lines) {
  const byName = new Map(lines.map((line) => [line.name, line]));
  const bars = new Map(lines.map((line) => [line.name, []]));
  for (const first of lines) {
    for (const [row, , arrives, until] of first.legs.filter((leg) => leg[3] !== null)) {
      const title = `Check at ${flights[row].destination}, in a stay of ${decimal((until - arrives) / 60)} hours`;
      for (let line = first, passed = 0; line && until - passed > spanStart; passed += data.period) {
        const [from, to] = [Math.max(arrives - passed, spanStart), Math.min(until - passed, spanEnd)];
        const bar = element("div", { className: "check", title });
        Object.assign(bar.style, { left: share(from - spanStart), width: share(to - from) });
        if (to > from) bars.get(line.name).push(bar);
        line = byName.get(line.next);
      }
    }
  }
  return bars;
}

function ganttRow(heading, contents, className = "") {
  return element("div", { className: `row ${className}` }, heading, element("div", { className: "track" }, ...contents));
}

function drawTimeAxis() {
  const pixelsPerMinute = (byId("gantt").scrollWidth - 170) / (spanEnd - spanStart);
  const step = [60, 120, 180, 360, 720].find((minutes) => minutes * pixelsPerMinute >= 60) ?? MINUTES_PER_DAY;
  const marks = [];
  const [start, end] = [spanStart + data.clock_offset, spanEnd + data.clock_offset];
  for (let minute = Math.ceil(start / step) * step; minute < end; minute += step) {
    const hour = wrapped(minute, MINUTES_PER_DAY) / 60;
    const weekday = WEEKDAYS[wrapped(minute / MINUTES_PER_DAY, 7)];
    const mark = element("span", {}, isWeekly && hour === 0 ? weekday : `${String(hour).padStart(2, "0")}:00`);
    mark.style.left = share(minute - start);
    marks.push(mark);
  }
  byId("gantt").querySelector(".times .track").replaceChildren(...marks);
}

function zoomGantt() {
  byId("gantt").style.setProperty("--zoom", byId("gantt-zoom").value);
  drawTimeAxis();
}

function drawGantt() {
  const fleet = JSON.parse(byId("gantt-fleet").value || "null");
  const lines = data.lines.filter((line) => line.fleet === fleet);
  const [carried, checks] = [carriedOver(lines), checkBars(lines)];
  const rows = lines.map((line) => {
    const title = line.next ? `${line.name}, which goes on as ${line.next}` : line.name;
    const heading = element("div", { className: "name", title }, element("b", {}, line.name), element("span", {}, line.from));
    const legs = [...(carried.get(line.name) ?? []), ...line.legs];
    return ganttRow(heading, [...checks.get(line.name), ...legs.map(flightBar)]);
  });
  byId("gantt").replaceChildren(ganttRow(element("div", { className: "name" }), [], "times"), ...rows);
  byId("gantt-detail").textContent = "";
  zoomGantt();
}

byId("gantt-fleet").onchange = drawGantt;
byId("gantt-zoom").oninput = zoomGantt;
byId("gantt").onclick = ({ target }) => (byId("gantt-detail").textContent = target.title);
addEventListener("resize", drawTimeAxis);
drawGantt();
