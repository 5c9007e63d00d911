// A dictionary is a map of Rust's `fst` crate, version 3: a graph whose edges have a byte and a number each. The bytes of
// a path spell a token, and its numbers add up to the token's id. A node's address is that of its last byte, from which
// it is read backwards.
import { decodeText, encodeText, utf8Length } from '../../../platform/bytes.js';

export const VERSION = 3;
export const HEADER_BYTES = 16;
/** The number of tokens, the root's address and a checksum. */
export const FOOTER_BYTES = 20;
/** The node where a token ends and none goes on. It is not stored. */
export const LEAF = 0;

// The two high bits of a node's last byte. With neither of the first two, it has any number of edges.
export const ONE_EDGE_TO_PREVIOUS = 0xc0;
export const ONE_EDGE = 0x80;
export const FINAL = 0x40;
/** A node with more edges also has a table of 256 bytes, which gives the edge for each byte. */
export const MOST_EDGES_UNINDEXED = 32;
/** A sole edge's byte is given by its place here, counted from 1, in the six low bits. */
export const COMMON_BYTES = 'te/oasripcnw.hlm-du012g=:bf3y5&_4v9678k%?xCDASFIBEjPTzRNM+LOqHG';

/** A token with one character for each of its bytes, so that keys compare as Lance's tokens do. */
export type Key = string;

export function keyOf(token: string): Key {
  return utf8Length(token) === token.length ? token : decodeText(encodeText(token), 'latin1');
}
