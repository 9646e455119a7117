// Asking the studio's server. The page's own address has the token, and the request goes to the same folder.

import { state, update } from "./state.js";

/** With `keepalive`, the request outlives the page. @param {string} name @param {object} [fields] @returns {Promise<any>} */
export async function ask(name, fields = {}, keepalive = false) {
  const body = JSON.stringify({ ask: name, page: state.page, problem: state.problem, ...fields });
  const response = await fetch("ask", { method: "POST", body, keepalive }).catch(() => undefined);
  // A studio that is started again on the same port has another token.
  update({ isStopped: !response || response.status === 403 });
  if (!response || state.isStopped) throw new Error("The studio has stopped.");
  if (!response.ok) throw new Error(await response.text());
  const reply = await response.json();
  if (reply.error) throw new Error(reply.error.message);
  return reply;
}
