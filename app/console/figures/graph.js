import { h, svg } from "../ui/dom.js";
import { shortened } from "../ui/format.js";

const [BOX_WIDTH, BOX_HEIGHT, COLUMN, ROW, MARGIN, LINE] = [132, 40, 190, 104, 16, 13];
const WIDEST_FITTED = 3 * COLUMN + 2 * MARGIN;

function place(layers, width) {
  const places = new Map();
  layers.forEach((layer, row) =>
    layer.forEach(({ key }, column) =>
      places.set(key, { row, x: width / 2 + (column - (layer.length - 1) / 2) * COLUMN, y: MARGIN + BOX_HEIGHT / 2 + row * ROW }),
    ),
  );
  return places;
}

/** The four points of a Bézier curve. One that skips a row goes round the boxes in between. */
function curve(from, to, width) {
  const half = BOX_HEIGHT / 2;
  if (from === to) return [[from.x - 20, from.y + half], [from.x - 40, from.y + 60], [from.x + 40, from.y + 60], [from.x + 20, from.y + half]];
  if (from.row === to.row) return [[from.x, from.y + half], [from.x, from.y + 60], [to.x, to.y + 60], [to.x, to.y + half]];
  if (Math.abs(from.row - to.row) > 1) {
    const [side, edge] = from.x + to.x < width ? [-1, 0] : [1, width];
    const reach = (side * BOX_WIDTH) / 2;
    return [[from.x + reach, from.y], [edge + side * 40, from.y], [edge + side * 40, to.y], [to.x + reach, to.y]];
  }
  const [down, middle] = [Math.sign(to.y - from.y) * half, (from.y + to.y) / 2];
  return [[from.x, from.y + down], [from.x, middle], [to.x, middle], [to.x, to.y - down]];
}

function pointAt(points, t) {
  const weights = [(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t ** 2 * (1 - t), t ** 3];
  return [0, 1].map((axis) => points.reduce((sum, point, index) => sum + point[axis] * weights[index], 0));
}

function label(bundle, points, along) {
  const [x, y] = pointAt(points, along);
  const edges = bundle.filter(({ text }) => text);
  return edges.map(({ text, tone }, index) =>
    svg(`text.edge-label.${tone}`, { x, y: y + (index - (edges.length - 1) / 2) * LINE }, svg("title", text), shortened(text, 27)),
  );
}

const box = ({ title, caption, href, marked, tone = "plain" }, { x, y }) =>
  svg(`${href ? "a" : "g"}.node.${marked ? "marked" : tone}`, { href, role: !href && "img" },
    svg("title", `${caption} ${title}`),
    svg("rect", { x: x - BOX_WIDTH / 2, y: y - BOX_HEIGHT / 2, width: BOX_WIDTH, height: BOX_HEIGHT, rx: 7 }),
    svg("text.caption", { x, y: y - 8 }, shortened(caption, 20)),
    svg("text", { x, y: y + 7 }, shortened(title, 17)),
  );

/** Rows of nodes `{key, title, caption, href, marked, tone}`, and edges `{from, to, text, tone}`. */
export function graph(name, layers, edges) {
  const width = Math.max(...layers.map((layer) => layer.length)) * COLUMN + 2 * MARGIN;
  const places = place(layers, width);
  const lastRow = layers.length - 1;
  const hangsBelow = edges.some(({ from, to }) => places.get(from).row === lastRow && places.get(to).row === lastRow);
  const height = lastRow * ROW + BOX_HEIGHT + 2 * MARGIN + (hangsBelow ? 36 : 0);
  const bundles = [...Map.groupBy(edges, ({ from, to }) => JSON.stringify([from, to].sort())).values()].map((bundle) => {
    const ends = [places.get(bundle[0].from), places.get(bundle[0].to)].sort((a, b) => a.row - b.row);
    // Edges fan out from above, so labels have most room low down, unless the edge runs along the side.
    return { bundle, points: curve(...ends, width), along: ends[1].row - ends[0].row > 1 ? 0.14 : 0.76 };
  });
  const drawing = svg("svg.graph", { width, height, viewBox: `0 0 ${width} ${height}`, role: "group", "aria-label": name },
    bundles.map(({ bundle, points: [start, ...rest] }) => svg(`path.edge.${bundle[0].tone}`, { d: `M${start}C${rest.join(" ")}` })),
    layers.flat().map((node) => box(node, places.get(node.key))),
    bundles.map(({ bundle, points, along }) => label(bundle, points, along)),
  );
  // It may shrink a little to fit. Beyond that it scrolls, from its middle.
  drawing.style.minWidth = `${width * (width > WIDEST_FITTED ? 0.8 : 0.55)}px`;
  const frame = h("div.scrolls", drawing);
  requestAnimationFrame(() => (frame.scrollLeft = (frame.scrollWidth - frame.clientWidth) / 2));
  return frame;
}

export const legend = (entries) => Object.entries(entries).map(([tone, text]) => h(`span.legend.${tone}`, text));
