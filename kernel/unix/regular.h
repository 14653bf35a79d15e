/* Ordinary files. The bytes are an object's, so they are paged like any other memory. */
#pragma once

#include "kernel/unix/inode.h"

/* Takes over the caller's reference to `object`. NULL if that is NULL, or memory is short. */
struct inode *regular_create(uint32_t permissions, struct object *object, const char *label);

/* May sleep. Returns 0 or a negative error. */
int regular_resize(struct inode *inode, uint64_t size);

/* Whether some process runs it as its program, so that it may not be changed. */
bool regular_is_running(const struct inode *inode);
