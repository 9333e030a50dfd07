// Requests to the peer that served the page.

export class Failure extends Error {
  /** @param {{message: string, code?: string, line?: number, column?: number}} error @param {number} [status] */
  constructor(error, status) {
    super(error.message);
    Object.assign(this, error, { status });
  }
}

/** @type {(name: string) => string} */
export const pathOf = (name) => name.split("/").map(encodeURIComponent).join("/");

/** @type {(path: string, options?: RequestInit) => Promise<Response>} */
export async function request(path, options = {}) {
  const headers = { ...options.headers, Authorization: `Bearer ${sessionStorage.getItem("token")}` };
  const response = await fetch(path, { ...options, headers });
  if (!response.ok) throw new Failure((await response.json()).error, response.status);
  return response;
}

/** @type {(path: string, signal?: AbortSignal) => Promise<any>} */
export const json = async (path, signal) => (await request(path, { signal })).json();

/** The lines of a response as they come. @type {(response: Response) => AsyncGenerator<string>} */
export async function* lines(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  try {
    let rest = "";
    for (let read; !(read = await reader.read()).done;) {
      const whole = (rest + read.value).split("\n");
      rest = whole.pop();
      yield* whole;
    }
  } finally {
    reader.cancel().catch(() => {});
  }
}
