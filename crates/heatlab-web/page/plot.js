// Dragging a window on the plot, which the library has drawn.

import { element, setReport } from "./dom.js";

/** @import { Change, RecordPlot } from "./types.js" */

/** A drag shorter than this, in the plot's own pixels, is a click. */
const SHORTEST_DRAG = 8;

/**
 * @param {RecordPlot | null} record
 * @param {(changes: Change[]) => void} onWindow
 */
export function showRecord(record, onWindow) {
  setReport(element("record"), record?.svg ?? "");
  document.body.classList.toggle("in-time", record !== null);
  const svg = element("record").querySelector("svg");
  if (record && svg) {
    followDrags(svg, record, onWindow);
  }
}

/**
 * @param {SVGSVGElement} svg
 * @param {RecordPlot} record
 * @param {(changes: Change[]) => void} onWindow
 */
function followDrags(svg, record, onWindow) {
  const [[left, top], [right, bottom]] = record.corners;
  const shade = svg.appendChild(document.createElementNS("http://www.w3.org/2000/svg", "path"));
  shade.setAttribute("fill", "#0062a830");
  /** @type {number | null} */
  let start = null;

  const pointedAt = (/** @type {PointerEvent} */ event) => {
    const { x } = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM()?.inverse());
    return Math.min(Math.max(x, left), right);
  };
  svg.onpointerdown = (event) => {
    if (event.button === 0) {
      start = pointedAt(event);
      svg.setPointerCapture(event.pointerId);
    }
  };
  svg.onpointermove = (event) => {
    if (start !== null) {
      shade.setAttribute("d", `M${start} ${top}H${pointedAt(event)}V${bottom}H${start}Z`);
    }
  };
  svg.onpointerup = (event) => {
    const end = pointedAt(event);
    if (start !== null && Math.abs(end - start) >= SHORTEST_DRAG) {
      onWindow([
        { key: "data.from", value: timeAt(record, Math.min(start, end)) },
        { key: "data.to", value: timeAt(record, Math.max(start, end)) },
      ]);
    }
  };
  svg.onlostpointercapture = () => {
    start = null;
    shade.removeAttribute("d");
  };
}

/**
 * The time at a pixel, with no more decimals than a pixel can tell.
 * @param {RecordPlot} record
 * @param {number} x
 */
function timeAt({ corners: [[left], [right]], times: [first, last], unit }, x) {
  const perPixel = (last - first) / (right - left);
  const decimals = Math.max(0, Math.ceil(-Math.log10(perPixel)));
  return `${(first + (x - left) * perPixel).toFixed(decimals)} ${unit}`;
}
