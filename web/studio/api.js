// Asking the studio's server. The page's own address has the token, and the request goes to the same folder.

/** @param {string} name @param {object} [fields] @returns {Promise<any>} */
export async function ask(name, fields = {}) {
  const response = await fetch("ask", { method: "POST", body: JSON.stringify({ ask: name, ...fields }) }).catch(() => {
    throw new Error("The studio has stopped. Copy the text if it is not saved, and start it again.");
  });
  if (!response.ok) throw new Error(await response.text());
  const reply = await response.json();
  if (reply.error) throw new Error(reply.error.message);
  return reply;
}
