// Users' text reaches the page only through textContent and attributes, never as markup.
const data = JSON.parse(document.getElementById("data").textContent);
const byId = (id) => document.getElementById(id);

function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

function unpack(table) {
  return table ? table.data.map((row) => Object.fromEntries(table.columns.map((key, i) => [key, row[i]]))) : [];
}

function formatter(options) {
  const format = new Intl.NumberFormat("en-US", { maximumFractionDigits: 0, signDisplay: "negative", ...options });
  return (value) => (value === null ? "–" : format.format(value));
}

const number = formatter({});
const decimal = formatter({ minimumFractionDigits: 1, maximumFractionDigits: 1 });
const signed = formatter({ signDisplay: "exceptZero" });
const percent = formatter({ style: "percent" });
