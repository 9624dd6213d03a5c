// All traffic with the server.

import { connectionPayload, httpHeaders } from "./credential.js";
import { parseJson } from "./json.js";

const ENDPOINT = new URL("graphql", document.baseURI);

/** Fires `unauthenticated` when the server asks for a token, or refuses the one it was given. */
export const refusals = new EventTarget();

class ApiError extends Error {
  constructor(message, code) {
    super(message);
    this.code = code;
  }
}

function throwFirstError({ errors: [error] = [] }) {
  if (error?.extensions?.code === "UNAUTHENTICATED") refusals.dispatchEvent(new Event("unauthenticated"));
  if (error) throw new ApiError(error.message, error.extensions?.code);
}

const throwUnreachable = () => {
  throw new ApiError("The server cannot be reached.", "UNAVAILABLE");
};

const bodyOf = (response) => response.text().then(parseJson).catch(throwUnreachable);

/** Calls any route, and throws unless it succeeds. */
export async function send(path, options = {}) {
  const headers = { ...options.headers, ...httpHeaders() };
  const response = await fetch(new URL(path, document.baseURI), { ...options, headers }).catch(throwUnreachable);
  if (response.ok) return response;
  throwFirstError(await bodyOf(response));
  return throwUnreachable();
}

export async function request(query, variables = {}) {
  const body = JSON.stringify({ query, variables });
  const result = await bodyOf(await send(ENDPOINT, { method: "POST", headers: { "Content-Type": "application/json" }, body }));
  throwFirstError(result);
  return result.data;
}

/** Runs one subscription on a socket of its own, and resolves when either ends. */
export function subscribe(query, variables, { onOpen, onData }) {
  const socket = new WebSocket(ENDPOINT.href.replace(/^http/, "ws"), "graphql-transport-ws");
  const send = (message) => socket.send(JSON.stringify(message));
  socket.onopen = () => send({ type: "connection_init", payload: connectionPayload() });
  socket.onmessage = ({ data }) => {
    const { type, payload } = parseJson(data);
    if (type === "connection_ack") {
      send({ id: "1", type: "subscribe", payload: { query, variables } });
      onOpen();
    } else if (type === "ping") send({ type: "pong" });
    else if (type === "next" && payload.data) onData(payload.data);
    else socket.close();
  };
  return new Promise((resolve) => socket.addEventListener("close", resolve));
}
