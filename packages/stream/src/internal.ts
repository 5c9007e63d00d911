export * from './settings.js';
export { defineSource, type Feed, type FeedContext, type Proposal } from './source/source.js';
export { LazyTable } from './target.js';
