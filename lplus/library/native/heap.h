// Memory for the string and for the model's new and malloc. It is counted, and all given back when the run is closed.

struct Block {
  Block *previous, *next;
  long bytes;
  long state;  // just before the data, where a pointer's check looks
};

const long DEAD = ALIVE + 1;
const long QUARANTINE_BYTES = 8 << 20;
const long LARGE = 1 << 16;

Block blocks;
Block *oldest_dead, *newest_dead;
long dead_bytes;
long lp_bytes, lp_most_bytes;

void *data_of(Block *block) { return block + 1; }
Block *block_of(void *data) { return (Block *)data - 1; }

void *enlist(Block *block, long bytes, long site) {
  if (!block) lp_fault(FAULT_MEMORY, site, 0, 0);
  *block = {&blocks, blocks.next, bytes, ALIVE};
  if (blocks.next) blocks.next->previous = block;
  blocks.next = block;
  lp_bytes += bytes + sizeof(Block);
  return data_of(block);
}

void delist(Block *block) {
  block->previous->next = block->next;
  if (block->next) block->next->previous = block->previous;
  lp_bytes -= block->bytes + sizeof(Block);
}

void *lp_allocate(long count, long size, long site) {
  if (count < 0 || count > (lp_most_bytes - lp_bytes) / (size ? size : 1)) lp_fault(FAULT_MEMORY, site, 0, 0);
  return enlist((Block *)libc::calloc(1, sizeof(Block) + count * size), count * size, site);
}

void *lp_block(long bytes) { return lp_allocate(bytes, 1, -1); }

// The engine's own arrays grow in place where they can, and are not cleared.
void *lp_resize(void *data, long bytes) {
  Block *old = data ? block_of(data) : NULL;
  long had = old ? old->bytes : 0;
  if (bytes - had > lp_most_bytes - lp_bytes) lp_fault(FAULT_MEMORY, -1, 0, 0);
  if (old) delist(old);
  Block *block = (Block *)libc::realloc(old, sizeof(Block) + bytes);
  if (!block && old) enlist(old, had, -1);
  return enlist(block, bytes, -1);
}

void lp_forget(void *data) {
  delist(block_of(data));
  libc::free(block_of(data));
}

void quarantine(Block *block) {
  block->state = DEAD;
  block->next = NULL;
  (newest_dead ? newest_dead->next : oldest_dead) = block;
  newest_dead = block;
  dead_bytes += block->bytes + sizeof(Block);
}

Block *living_block(void *data, long site) {
  Block *block = block_of(data);
  if (block->state != ALIVE) lp_fault(block->state == DEAD ? FAULT_DANGLING : FAULT_BAD_FREE, site, 0, 0);
  return block;
}

long lp_block_size(void *data, long site) { return living_block(data, site)->bytes; }

// A freed block stays marked for a while, so that a dangling pointer to it is caught.
void lp_release(void *data, long site) {
  if (!data) return;
  Block *block = living_block(data, site);
  delist(block);
  quarantine(block);
  while (dead_bytes > QUARANTINE_BYTES && oldest_dead != newest_dead) {
    Block *oldest = oldest_dead;
    oldest_dead = oldest->next;
    dead_bytes -= oldest->bytes + sizeof(Block);
    if (oldest->bytes < LARGE) {
      libc::free(oldest);
    } else {  // its pages would be unmapped, so its head stays a while longer
      oldest = (Block *)libc::realloc(oldest, sizeof(Block));
      oldest->bytes = 4096;
      quarantine(oldest);
    }
  }
}

void free_all(Block *block) {
  while (block) {
    Block *next = block->next;
    libc::free(block);
    block = next;
  }
}

void lp_close() {
  free_all(blocks.next);
  free_all(oldest_dead);
  blocks.next = oldest_dead = newest_dead = NULL;
}
