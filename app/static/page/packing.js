// A file as JSON and back. Its bytes go as base64, since reading a workbook as text would damage it.

const BYTES_AT_ONCE = 8192; // a call takes only so many arguments

/** Each file is read once, because the browser refuses one that has since changed on disk. */
const packed = new WeakMap();

async function read(file) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  let text = "";
  for (let i = 0; i < bytes.length; i += BYTES_AT_ONCE) {
    text += String.fromCharCode.apply(null, bytes.subarray(i, i + BYTES_AT_ONCE));
  }
  return { name: file.name, type: file.type, base64: btoa(text) };
}

export function pack(file) {
  if (!packed.has(file)) packed.set(file, read(file));
  return packed.get(file);
}

export function unpack({ name, type, base64 }) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length).map((_, i) => text.charCodeAt(i));
  const file = new File([bytes], name, { type });
  packed.set(file, { name, type, base64 });
  return file;
}
