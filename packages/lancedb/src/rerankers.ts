export { type Reranker, RRFReranker } from './query/rerankers.js';
