export { type EmbeddingModel, embeddingModel, embedTexts } from './embeddings.js';
export { type Service, startService } from './instance.js';
export { loadKerberos } from './kerberos.js';
export { HttpProxy, type Interceptor, type ProxyReply, type ProxyRequest } from './proxy.js';
export { runPython } from './python.js';
export type { ServiceName } from './recipes.js';
export { useService } from './shared.js';
export { createBucket, createHdfsFolder, type TestBucket, type TestHdfsFolder } from './storage.js';
export { TcpProxy, type TcpVerdict } from './tcp-proxy.js';
