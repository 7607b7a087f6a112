// A redirect leads to the sign-in page, so it is a failure too.
export async function load(url) {
  const response = await fetch(url);
  if (!response.ok || response.redirected) throw new Error(`${url}: ${response.status}`);
  return response.json();
}
