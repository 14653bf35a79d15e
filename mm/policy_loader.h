/*
 * Linking a policy into the kernel at boot, for the web page's editor, which has no `make`.
 *
 * The boot loader hands over the policy's object file as a Multiboot module. It becomes part of the
 * kernel, and is trusted like the rest. So there is no way for a running program to load one.
 */
#pragma once

#include "kernel/lib/format.h"

/* Adds each NAME_policy that the file defines to `policies`. The heap must be ready. */
bool policy_link(const void *file, uint32_t size, struct message *why);
