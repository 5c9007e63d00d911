// Arrow IPC. apache-arrow encodes the message headers; framing and bodies are ours, because its reader trusts its
// input, accepts a truncated stream, and takes codecs only from a process-wide registry.
export { decodeIpc, type IpcStream, readIpc } from './ipc/reader.js';
export { encodeIpc, streamIpc, streamIpcFile } from './ipc/writer.js';
