// Follows a feed with the `follow` that it is given, and prints each change's id.

import { createClient } from "graphql-ws";
import WebSocket from "ws";

const [url, snippet] = process.argv.slice(2);
const connect = (options) => createClient({ ...options, webSocketImpl: WebSocket });
const follow = new Function("createClient", `${snippet}; return follow;`)(connect);
follow(url, "people", -1, ({ id }) => console.log(id), console.log);
