export type { LogEntry, ServerOptions, TenantOptions, VendingRequest } from './options.js';
export { type RunningServer, startServer } from './server.js';
