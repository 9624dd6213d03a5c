// Runs queries through one Apollo Client, and then reads each again from its cache alone.

import { text } from "node:stream/consumers";
import { ApolloClient, gql, HttpLink, InMemoryCache } from "@apollo/client";

const { address, setting, queries } = JSON.parse(await text(process.stdin));
const cache = new Function("InMemoryCache", `${setting}; return cache;`)(InMemoryCache);
const client = new ApolloClient({ cache, link: new HttpLink({ uri: `${address}/graphql` }) });

const fetched = [];
for (const query of queries) {
  fetched.push((await client.query({ query: gql(query), fetchPolicy: "no-cache" })).data);
  await client.query({ query: gql(query), fetchPolicy: "network-only" });
}
console.log(JSON.stringify({ fetched, cached: queries.map((query) => client.readQuery({ query: gql(query) })) }));
