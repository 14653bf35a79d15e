#include "mm/core/region_tree.h"

static unsigned height(const struct region *tree)
{
    return tree ? tree->height : 0;
}

/* Works out what a node knows of its subtree, from its children. */
static struct region *summarize(struct region *node)
{
    const struct region *below = node->child[BELOW];
    const struct region *above = node->child[ABOVE];
    node->height = (uint8_t)(1 + max(height(below), height(above)));
    node->lowest = below ? below->lowest : node->start;
    node->highest = above ? above->highest : node->end;
    node->widest_gap = max(below ? max(below->widest_gap, node->start - below->highest) : 0,
                           above ? max(above->widest_gap, above->lowest - node->end) : 0);
    return node;
}

/* The child on that side takes the node's place. */
static struct region *rotate(struct region *node, bool side)
{
    struct region *child = node->child[side];
    node->child[side] = child->child[!side];
    child->child[!side] = summarize(node);
    return summarize(child);
}

static struct region *balance(struct region *node)
{
    bool side = height(node->child[ABOVE]) > height(node->child[BELOW]);
    struct region *taller = node->child[side];
    if (height(taller) <= height(node->child[!side]) + 1)
        return summarize(node);
    if (height(taller->child[!side]) > height(taller->child[side]))
        node->child[side] = rotate(taller, !side);
    return rotate(node, side);
}

struct region *region_tree_insert(struct region *tree, struct region *region)
{
    if (!tree)
        region->child[BELOW] = region->child[ABOVE] = NULL;
    if (!tree || tree == region)
        return summarize(region);
    bool side = region->start > tree->start;
    tree->child[side] = region_tree_insert(tree->child[side], region);
    return balance(tree);
}

struct region *region_tree_remove(struct region *tree, const struct region *region)
{
    if (tree != region) {
        bool side = region->start > tree->start;
        tree->child[side] = region_tree_remove(tree->child[side], region);
        return balance(tree);
    }
    if (!tree->child[ABOVE])
        return tree->child[BELOW];
    struct region *next = container_of(tree->link.next, struct region, link);
    next->child[ABOVE] = region_tree_remove(tree->child[ABOVE], next);
    next->child[BELOW] = tree->child[BELOW];
    return balance(next);
}

static bool fits(vaddr floor, vaddr ceiling, uint32_t size)
{
    return floor <= ceiling && size <= ceiling - floor;
}

vaddr region_tree_find_gap(const struct region *tree, vaddr floor, vaddr ceiling, uint32_t size)
{
    if (!fits(floor, ceiling, size))
        return 0;
    if (!tree)
        return ceiling - size;
    if (tree->widest_gap < size && !fits(floor, tree->lowest, size) &&
        !fits(tree->highest, ceiling, size))
        return 0;
    vaddr place = region_tree_find_gap(tree->child[ABOVE], tree->end, ceiling, size);
    return place ? place
                 : region_tree_find_gap(tree->child[BELOW], floor, min(ceiling, tree->start), size);
}
