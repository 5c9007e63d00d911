export { type ReloadableServer, type RunningServer, startServer } from './http/server.js';
export type { LogEntry, ServerOptions, TenantOptions, VendingRequest } from './options.js';
