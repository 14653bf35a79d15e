/* What the page's compiler reads before a policy's file. */
#include "mm/policy/policy.h"

/* The kernel's table of options is fixed when it is built, so this one keeps its default. */
#undef POLICY_OPTION
#undef policy_option
#define POLICY_OPTION(name, usual, low, high, help) enum { policy_option_##name = (usual) }
#define policy_option(pool, name)                   ((uint32_t)policy_option_##name)

/* The floating-point registers are the running program's. `make` refuses these types too. */
#define float no_floating_point_in_the_kernel
#define double no_floating_point_in_the_kernel
