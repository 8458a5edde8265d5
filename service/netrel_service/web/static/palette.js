// Colours that stay apart under every common colour blindness.

/** From low risk to high. Each is darker than the one before, so the order holds even in grey. */
export const RISK = ["#c3ccd8", "#f2b134", "#e8702a", "#bc2f52", "#56106e"];

// Okabe and Ito's set.
export const BLUE = "#0072b2";
export const GREEN = "#009e73";
export const BRIEF = "#56b4e9";
export const SERIES = ["#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#555555"];

export const INK = "#17212f";
export const MUTED = "#5b6778";
export const RULE = "#e5e9ef";
export const FONT = 'Inter, system-ui, -apple-system, "Segoe UI", Roboto, "Liberation Sans", sans-serif';
