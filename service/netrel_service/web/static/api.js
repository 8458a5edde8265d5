// Talking to the service.

const TOKEN = "netrel-token";

class ApiError extends Error {
  constructor(status, message, fields = {}) {
    super(message);
    this.fields = fields;
    this.status = status;
  }
}

// Kept for this tab only: another program may be given the same port later.
export const signIn = (token) => sessionStorage.setItem(TOKEN, token);
export const signOut = () => sessionStorage.removeItem(TOKEN);
export const hasToken = () => sessionStorage.getItem(TOKEN) !== null;

export const networkPath = (name) => `networks/${encodeURIComponent(name)}`;

/** `body` is a FormData, or anything that JSON can hold. */
export const call = async (method, path, body) => (await answered(method, path, body)).json();

/** A link cannot carry the token, so the file is fetched first and then saved. */
export async function download(path) {
  const response = await answered("GET", path);
  const name = decodeURIComponent(response.headers.get("Content-Disposition").split("''")[1]);
  const href = URL.createObjectURL(await response.blob());
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

async function answered(method, path, body) {
  const headers = { Authorization: `Bearer ${sessionStorage.getItem(TOKEN)}` };
  if (body && !(body instanceof FormData)) {
    headers["Content-Type"] = "application/json";
    body = JSON.stringify(body);
  }
  const response = await fetch(`api/v1/${path}`, { method, headers, body }).catch(() => {
    throw new ApiError(0, "The service does not answer. `netrel status` says whether it is running.");
  });
  if (response.ok) return response;
  const answer = await response.json().catch(() => ({}));
  throw new ApiError(response.status, answer.detail ?? response.statusText, answer.fields);
}

const pause = (milliseconds) => new Promise((resume) => setTimeout(resume, milliseconds));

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
