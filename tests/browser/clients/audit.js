// The audit that comes with the reference implementation of GraphQL over HTTP.

import { text } from "node:stream/consumers";
import { auditServer } from "graphql-http";

const { address } = JSON.parse(await text(process.stdin));
const results = await auditServer({ url: `${address}/graphql` });
console.log(JSON.stringify(results.map(({ name, status, reason }) => ({ name, status, reason }))));
