// Plotly charts in one style. Plotly reads tags in text, so no planner's text is ever passed to it.

import { element } from "./dom.js";
import { FONT, MUTED, RULE } from "./palette.js";

/** `draw` may be called at any time, and again. The chart follows its container's width. */
export function chart(height) {
  const view = element("div.chart", { style: { height: `${height}px` } });
  let figure = null;
  const render = () => {
    if (!figure || !view.clientWidth) return;
    // On a phone, the legend takes a line for each entry.
    const fullHeight = height + (view.clientWidth < 420 ? 14 * figure.traces.length : 0);
    view.style.height = `${fullHeight}px`;
    const axis = ({ title, ...rest }) => ({
      title: { text: title, standoff: 10 },
      gridcolor: RULE,
      zeroline: false,
      automargin: true,
      ticklabelstandoff: 4,
      fixedrange: true,
      ...rest,
    });
    Plotly.react(
      view,
      figure.traces,
      {
        width: view.clientWidth,
        height: fullHeight,
        margin: { l: 10, r: 16, t: 10, b: 10 },
        font: { family: FONT, size: 12, color: MUTED },
        legend: { orientation: "h", x: 0, y: 1.02, yanchor: "bottom", traceorder: "normal" },
        showlegend: figure.traces.filter((trace) => trace.name).length > 1,
        hoverlabel: { namelength: -1 },
        xaxis: axis(figure.x),
        yaxis: axis(figure.y),
      },
      { displayModeBar: false },
    );
  };
  new ResizeObserver(render).observe(view);
  const draw = (traces, x, y) => {
    figure = { traces, x, y };
    render();
  };
  return { view, draw };
}

/** Error bars for these values, unless all are exact. */
export function errorBars(values, lows, highs) {
  return {
    visible: lows.some((low, at) => highs[at] - low > 1e-3 * Math.abs(values[at])),
    array: highs.map((high, at) => high - values[at]),
    arrayminus: lows.map((low, at) => values[at] - low),
    thickness: 1,
    width: 3,
  };
}
