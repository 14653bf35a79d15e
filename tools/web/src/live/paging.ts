/* The x86's two-level paging (Intel SDM vol. 3, section 4.3): all that the page knows of it. */

export const PAGE_SIZE = 2 ** 12;
const TABLE_ENTRIES = 2 ** 10;
/** The bytes that one page table maps. */
export const TABLE_SPAN = TABLE_ENTRIES * PAGE_SIZE;
export const USER_TOP = 0xc0000000;

export const DIRECTORY_BITS = { present: 1, write: 2, user: 4, accessed: 32 };
export const TABLE_BITS = { ...DIRECTORY_BITS, dirty: 64 };

export const pageOf = (address: number) => Math.floor(address / PAGE_SIZE);

/** The frame that an entry names; or its swap slot, if it is not present. */
export const frameOf = (entry: number) => Math.floor(entry / PAGE_SIZE);

/** An address as an index in the directory, an index in a page table, and an offset. */
export const split = (address: number) => ({
  high: Math.floor(address / TABLE_SPAN),
  middle: pageOf(address) % TABLE_ENTRIES,
  offset: address % PAGE_SIZE,
});
