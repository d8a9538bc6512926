// The address after the #: a view's path, and the reader's choices within it.

/** Mail programs and browsers differ in which characters of an address they escape. */
function normalized(path) {
  try {
    return path
      .split("/")
      .map((part) => encodeURIComponent(decodeURIComponent(part)))
      .join("/");
  } catch {
    return path;
  }
}

export function currentAddress() {
  const [given, query] = location.hash.slice(1).split("?");
  return { path: `#${normalized(given) || "/"}`, parameters: new URLSearchParams(query) };
}

/** Keeps choices in the address, for Back and for sharing. Each is a value, a list of them, or null. */
export function remember(choices) {
  const { path, parameters } = currentAddress();
  for (const [name, values] of Object.entries(choices)) {
    parameters.delete(name);
    for (const value of [values ?? []].flat()) parameters.append(name, value);
  }
  history.replaceState(history.state, "", `${path}?${parameters}`);
}
