// Talking to the service.

const TOKEN = "netrel-token";

export class ApiError extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

// Kept for this tab only: another program may be given the same port later.
export const signIn = (token) => sessionStorage.setItem(TOKEN, token);
export const signOut = () => sessionStorage.removeItem(TOKEN);
export const hasToken = () => sessionStorage.getItem(TOKEN) !== null;

export const networkPath = (name) => `networks/${encodeURIComponent(name)}`;

/** `body` is a FormData, or anything that JSON can hold. */
export async function call(method, path, body) {
  const headers = { Authorization: `Bearer ${sessionStorage.getItem(TOKEN)}` };
  if (body && !(body instanceof FormData)) {
    headers["Content-Type"] = "application/json";
    body = JSON.stringify(body);
  }
  const response = await fetch(`api/v1/${path}`, { method, headers, body }).catch(() => {
    throw new ApiError(0, "The service does not answer. `netrel status` says whether it is running.");
  });
  const answer = await response.json().catch(() => ({}));
  if (!response.ok) throw new ApiError(response.status, answer.detail ?? response.statusText);
  return answer;
}

export const pause = (milliseconds) => new Promise((resume) => setTimeout(resume, milliseconds));

/** The job's result. `watch` is told of its state until then. */
export async function finished(job, watch) {
  for (
    let wait = 100;
    job.status === "queued" || job.status === "running";
    wait = Math.min(1000, 1.3 * wait)
  ) {
    watch(job);
    await pause(wait);
    job = await call("GET", `jobs/${job.id}`);
  }
  if (job.status !== "done") throw new Error(job.error ?? "Cancelled.");
  return job.result;
}
