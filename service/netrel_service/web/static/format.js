// Numbers for the page's own tables. The headline comes in words from the server.

export const MINUTES_PER_YEAR = 525600;

export function number(value, digits = 3) {
  const size = Math.abs(value);
  if (size && size < 1e-4) return value.toExponential(digits - 1).replaceAll("-", "−");
  const precision =
    size >= 10 ** (digits - 1) ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: digits };
  return (value || 0).toLocaleString("en", precision).replace("-", "−");
}

export const share = (value) =>
  value > 0.99 && value < 1 - 1e-9 ? percentage(value) : `${number(100 * value)}%`;

export const minutes = (probability) => number(probability * MINUTES_PER_YEAR);

export const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;

export const nines = (unreliability) =>
  unreliability <= 0 ? "∞" : Math.abs(Math.log10(unreliability)).toFixed(1);

/** A probability, with enough digits to show what is missing from 100%, and any `width` of its interval. */
export function percentage(value, missing = 1 - value, width = 0) {
  if (missing <= 0) return "100%";
  if (missing < 1e-11) return `1 − ${number(missing)}`;
  if (value > 0 && value < 1e-3) return `${number(100 * value)}%`;
  const usual = Math.max(2, Math.ceil(-Math.log10(missing)) + 1);
  const forWidth = width > 0 ? Math.ceil(-Math.log10(100 * width)) : 0;
  return `${(100 * value).toFixed(Math.min(Math.max(usual, forWidth), usual + 1))}%`;
}

export function reliability(estimate) {
  const width = estimate.method === "sampled" ? estimate.unreliabilityHigh - estimate.unreliabilityLow : 0;
  if (estimate.reliability >= 1e-4) return percentage(estimate.reliability, estimate.unreliability, width);
  if (estimate.logReliability == null) return "0%";
  const power = estimate.logReliability / Math.LN10;
  const [digits, carried] = (10 ** (power - Math.floor(power))).toExponential(2).split("e");
  return `${digits}e−${-Math.floor(power) - Number(carried)}`;
}

/** `unit` follows the interval, whose ends are first multiplied by `scale`. */
export function methodAndError(method, low, high, scale = 1, unit = "") {
  if (method === "exact") return "exact";
  const kind = method === "bounded" ? "bounded, guaranteed" : "sampled, 95% interval";
  const [from, to] = [low * scale, high * scale];
  // Rounding the ends of so short an interval would move them by more than its length.
  return to - from < 1e-2 * Math.abs(to)
    ? `${kind} within ${number(to - from, 2)}${unit}`
    : `${kind} ${number(from, 4)} to ${number(to, 4)}${unit}`;
}

export const minutesError = (method, low, high) =>
  methodAndError(method, low, high, MINUTES_PER_YEAR, " min");

export const estimateError = (estimate) =>
  minutesError(estimate.method, estimate.unreliabilityLow, estimate.unreliabilityHigh);

export const shareError = (measure) => methodAndError(measure.method, measure.low, measure.high, 100, "%");

/** A value that is smaller than its error is no answer, so only its limit is given. */
export function withError(value, error, show = number) {
  if (error > Math.abs(value)) return `under ${show(Number((Math.abs(value) + error).toPrecision(2)))}`;
  return show(value) + (error > 1e-3 * Math.abs(value) ? ` ± ${show(Number(error.toPrecision(1)))}` : "");
}

/** The share that is lost, by the properties of a network in the list, and what it is `of`. */
export function shareLost(result) {
  const [kept, of] =
    { services: [result.servedShare, "traffic served"], supply: [result.suppliedShare, "demand supplied"] }[
      result.question
    ] ?? [];
  if (!kept) return { ...result.combined, of: "connected" };
  const [unreliability, unreliabilityLow, unreliabilityHigh] = [1 - kept.value, 1 - kept.high, 1 - kept.low];
  return {
    reliability: kept.value,
    unreliability,
    unreliabilityLow,
    unreliabilityHigh,
    method: kept.method,
    of,
  };
}

export const moment = (time) =>
  new Date(time).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });

export function ago(time) {
  const elapsed = (Date.now() - new Date(time)) / 60000;
  if (elapsed < 1) return "just now";
  const [size, unit] = elapsed < 60 ? [1, "minute"] : elapsed < 2880 ? [60, "hour"] : [1440, "day"];
  return `${counted(Math.floor(elapsed / size), unit)} ago`;
}
