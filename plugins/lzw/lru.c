/* The least recently used leaf, in constant time.
 *
 * A phrase is used when a match ends in it or passes through it, yet no time stamps are needed. A
 * leaf that is used gets a child, so every leaf is either unused since its birth, or has lost its
 * last child. The first kind queue up in order of birth. The second kind were last used no later
 * than that child, which was the oldest leaf of all, so they go to the front of the queue.
 *
 * The queue is a ring through the node of the clear code, which is no phrase. */
#include "plugins/lzw/lru.h"

enum { RING = LZW_CLEAR };

static void link_after(lru_node *nodes, uint32_t older, uint32_t code)
{
    const uint32_t newer = nodes[older].newer;
    nodes[code].older = older;
    nodes[code].newer = newer;
    nodes[older].newer = code;
    nodes[newer].older = code;
}

static void unlink_leaf(lru_node *nodes, uint32_t code)
{
    nodes[nodes[code].older].newer = nodes[code].newer;
    nodes[nodes[code].newer].older = nodes[code].older;
}

static void add_child(lru_node *nodes, uint32_t parent)
{
    if (parent >= LZW_FIRST_PHRASE && nodes[parent].children++ == 0)
        unlink_leaf(nodes, parent);
}

static void remove_child(lru_node *nodes, uint32_t parent)
{
    if (parent >= LZW_FIRST_PHRASE && --nodes[parent].children == 0)
        link_after(nodes, RING, parent);
}

lzw_lru lzw_lru_start(lru_node *nodes, unsigned bits)
{
    nodes[RING] = (lru_node){.older = RING, .newer = RING};
    return (lzw_lru){.nodes = nodes, .unused = LZW_FIRST_PHRASE, .limit = 1U << bits};
}

uint32_t lzw_lru_claim(lzw_lru *lru, uint32_t parent)
{
    lru_node *nodes = lru->nodes;
    uint32_t code = lru->unused;
    add_child(nodes, parent);
    if (code < lru->limit) {
        lru->unused++;
    } else {
        code = nodes[RING].newer;
        if (code == RING) {
            remove_child(nodes, parent);
            return LZW_NO_CODE;
        }
        unlink_leaf(nodes, code);
        remove_child(nodes, nodes[code].parent);
    }
    nodes[code].parent = parent;
    nodes[code].children = 0;
    link_after(nodes, nodes[RING].older, code);
    return code;
}
