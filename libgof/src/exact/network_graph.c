/* Finds a network's nodes, a layer at a time. An edge after which every table is a hit is left out,
 * and only its probability is kept. So is one after which none is, and nothing is kept of it. */
#include "exact/network.h"
#include "numerics/numerics.h"

/* Rough nanoseconds. The limit keeps a refusal quick, and the graph under 400 MB. */
#define GRAPH_LIMIT 6e8
#define GRAPH_NODE_COST 100
#define GRAPH_EDGE_COST 50
#define GRAPH_MISS_COST 10
#define GRAPH_WEIGHT_COST 3

typedef struct graph_builder {
    const gof_network *network;
    const gof_step *step;
    gof_graph *graph;
    gof_layer *layer;   /* whose edges are being found */
    int32_t *states[2]; /* of its nodes, and of the next layer's */
    int32_t *slots;     /* a hash table of the latter, from 1, with twice their room */
    int64_t node_room, edge_room;
    double limit;
    gof_context *context;
} graph_builder;

/* From `low` to `high`, f(k + 1) / f(k) = (a - k)(b - k) / ((k + 1)(d + k)). */
typedef struct graph_law {
    double a, b, d;
    int32_t low, high, mode;
} graph_law;

static graph_law graph_law_of(const gof_step *step, const int32_t *state)
{
    const gof_move *move = step->move;
    double pool = 0;
    for (int32_t i = move->other; i < step->pool; i++) {
        pool += state[i];
    }
    graph_law law = {.a = state[move->one], .b = state[move->other]};
    law.d = pool - law.a - law.b + 1;
    if (move->one == move->other) {
        law = (graph_law){.a = law.a / 2, .b = (law.a - 1) / 2, .d = pool / 2 - law.a + 1};
    }
    law.low = (int32_t)GOF_MAX(1 - law.d, 0);
    law.high = (int32_t)(move->one == move->other ? law.a : GOF_MIN(law.a, law.b));
    const int32_t mode = (int32_t)((law.a + 1) * (law.b + 1) / (law.a + law.b + law.d + 1));
    law.mode = GOF_MAX(GOF_MIN(mode, law.high), law.low);
    return law;
}

/* Takes the step with a count of k. Returns the sum of its terms, and sets `floor`. */
static inline double graph_take(const gof_step *step, int32_t width, const int32_t *before,
                                int32_t k, int32_t *after, double *floor)
{
    double value = 0;
    for (int32_t i = 0; i < width; i++) {
        after[i] = before[i];
    }
    for (int32_t m = 0; m < step->moves; m++) {
        const gof_move *move = &step->move[m];
        k = m == 0 ? k : after[move->one] >> (move->one == move->other);
        value += gof_curve_or_infinity(move->term, k);
        after[move->one] -= k;
        if (move->other != GOF_NO_TOTAL) {
            after[move->other] -= k;
        }
    }
    double rest = step->least_ahead;
    for (int32_t i = 0; i < width; i++) {
        rest +=
            step->bounds[i] != NULL ? gof_curve_or_infinity(&step->bounds[i]->floor, after[i]) : 0;
    }
    *floor = rest;
    return value;
}

static inline double graph_ceiling(const gof_step *step, int32_t width, const int32_t *after)
{
    double rest = step->most_ahead;
    for (int32_t i = 0; i < width && rest < HUGE_VAL; i++) {
        rest += step->bounds[i] != NULL ? gof_curve_or_infinity(&step->bounds[i]->ceiling, after[i])
                                        : 0;
    }
    return rest;
}

static inline void graph_sort(const gof_step *step, int32_t *state)
{
    for (int32_t i = step->first + 1; i < step->end; i++) {
        const int32_t total = state[i];
        int32_t j = i;
        for (; j > step->first && step->kin[j] && state[j - 1] > total; j--) {
            state[j] = state[j - 1];
        }
        state[j] = total;
    }
}

/* The slot that holds a state of the next layer, or the empty one where it belongs. */
static inline int32_t *graph_slot(const graph_builder *builder, const int32_t *state)
{
    const int32_t width = builder->network->width;
    const uint64_t mask = 2 * (uint64_t)builder->node_room - 1;
    uint64_t hash = 0;
    for (int32_t i = 0; i < width; i++) {
        hash = hash * 1021 + (uint64_t)state[i];
    }
    for (hash = hash * UINT64_C(0x9e3779b97f4a7c15) >> 38;; hash++) {
        int32_t *slot = &builder->slots[hash & mask];
        if (*slot == 0) {
            return slot;
        }
        const int32_t *held = builder->states[1] + (int64_t)(*slot - 1) * width;
        int32_t differences = 0;
        for (int32_t i = 0; i < width; i++) {
            differences |= held[i] ^ state[i];
        }
        if (differences == 0) {
            return slot;
        }
    }
}

/* A copy of the first `used` elements with room for `room`, in place of the old array; or NULL. */
static void *graph_enlarge(void *old, int64_t used, int64_t room, size_t size, gof_context *context)
{
    void *larger = gof_context_allocate(context, room, size);
    if (larger != NULL && old != NULL) {
        memcpy(larger, old, (size_t)used * size);
    }
    gof_context_free(context, old);
    return larger;
}

static gof_status graph_reserve_nodes(graph_builder *builder, int64_t room)
{
    gof_context *context = builder->context;
    gof_layer *next = builder->layer + 1;
    const int32_t width = builder->network->width;
    builder->node_room = room;
    next->node = graph_enlarge(next->node, next->nodes, room, sizeof *next->node, context);
    builder->states[1] = graph_enlarge(builder->states[1], next->nodes * width, room * width,
                                       sizeof(int32_t), context);
    builder->slots = graph_enlarge(builder->slots, 0, 2 * room, sizeof(int32_t), context);
    if (next->node == NULL || builder->states[1] == NULL || builder->slots == NULL) {
        return gof_fail_memory(context->error);
    }
    for (int32_t i = 0; i < next->nodes; i++) {
        *graph_slot(builder, builder->states[1] + (int64_t)i * width) = i + 1;
    }
    return GOF_OK;
}

static gof_status graph_add_edge(graph_builder *builder, gof_edge edge, int32_t *state)
{
    gof_layer *layer = builder->layer;
    gof_layer *next = layer + 1;
    const int32_t width = builder->network->width;
    if (layer->edges == builder->edge_room) {
        builder->edge_room = GOF_MAX(2 * builder->edge_room, 4 * layer->nodes);
        layer->edge = graph_enlarge(layer->edge, layer->edges, builder->edge_room, sizeof edge,
                                    builder->context);
        if (layer->edge == NULL) {
            return gof_fail_memory(builder->context->error);
        }
    }
    if (next->nodes == builder->node_room) {
        GOF_TRY(graph_reserve_nodes(builder, 2 * builder->node_room));
    }
    graph_sort(builder->step, state);
    int32_t *slot = graph_slot(builder, state);
    if (*slot == 0) {
        memcpy(builder->states[1] + next->nodes * width, state, (size_t)width * sizeof *state);
        next->node[next->nodes] = (gof_node){{INFINITY, INFINITY}, {-INFINITY, -INFINITY}, {0, 0}};
        *slot = (int32_t)++next->nodes;
        builder->graph->cost += GRAPH_NODE_COST + 4 * width;
    }
    edge.node[GOF_FUTURE] = *slot - 1;
    layer->edge[layer->edges++] = edge;
    builder->graph->cost += GRAPH_EDGE_COST + width;
    return GOF_OK;
}

/* Adds an edge unless no table through it is a hit. From it on, the sum is at least `floor`. */
static gof_status graph_offer(graph_builder *builder, gof_edge edge, double floor, int32_t *state)
{
    const gof_network *network = builder->network;
    const gof_node *from = &builder->layer->node[edge.node[GOF_PAST]];
    const double needed = network->threshold - from->most[GOF_PAST];
    if (floor < needed &&
        edge.value + graph_ceiling(builder->step, network->width, state) < needed) {
        builder->graph->misses = true;
        builder->graph->cost += GRAPH_MISS_COST + network->width;
        return GOF_OK;
    }
    return graph_add_edge(builder, edge, state);
}

/* Extends the bounds and the mass on one side of a node, by an edge from that side. */
static inline void graph_relax(const gof_layer *layer, const gof_edge *edge, int32_t side)
{
    const gof_node *from = &layer[side].node[edge->node[side]];
    gof_node *to = &layer[1 - side].node[edge->node[1 - side]];
    to->least[side] = GOF_MIN(to->least[side], from->least[side] + edge->value);
    to->most[side] = GOF_MAX(to->most[side], from->most[side] + edge->value);
    to->mass[side] += from->mass[side] * edge->probability;
}

/* Weights in proportion to the probabilities of a node's counts, which are 1 at the mode. */
typedef struct graph_weights {
    double others, hits;
    double at_mode; /* the least sum of a table with that count */
} graph_weights;

/* Goes through the counts on one side of the mode, which is itself on the upper. The least sum is
 * convex in the count, so once it rises past the threshold it stays there. The ratios only fall, so
 * after a weight w with ratio r the rest is under w r / (1 - r). */
static gof_status graph_walk(graph_builder *builder, int32_t node, const int32_t *state,
                             const graph_law *law, int32_t direction, graph_weights *sums)
{
    const gof_network *network = builder->network;
    const double allowed = network->threshold - builder->layer->node[node].least[GOF_PAST];
    const int32_t last = direction > 0 ? law->high : law->low;
    int32_t after[GOF_NETWORK_MAX_WIDTH];
    int32_t k = law->mode;
    double weight = 1;
    double previous = direction > 0 ? HUGE_VAL : sums->at_mode;
    bool beyond = false;
    for (bool fresh = direction > 0; fresh || k != last; fresh = false) {
        double ratio = 1;
        if (!fresh) {
            const double lower = direction > 0 ? k : k - 1;
            const double above = (law->a - lower) * (law->b - lower);
            const double below = (lower + 1) * (law->d + lower);
            ratio = direction > 0 ? above / below : below / above;
            weight *= ratio;
            k += direction;
        }
        if (weight < DBL_MIN || (beyond && weight <= GOF_ROUNDOFF * sums->hits * (1 - ratio))) {
            break;
        }
        if (!beyond) {
            double floor = 0;
            const double value = graph_take(builder->step, network->width, state, k, after, &floor);
            floor += value;
            sums->at_mode = fresh ? floor : sums->at_mode;
            beyond = floor >= allowed && floor > previous;
            previous = floor;
            if (floor < allowed) {
                GOF_TRY(graph_offer(builder, (gof_edge){{node, 0}, value, weight}, floor, after));
                sums->others += weight;
                continue;
            }
        }
        sums->hits += weight;
    }
    builder->graph->cost += GRAPH_WEIGHT_COST * (double)((k - law->mode) * direction);
    return GOF_OK;
}

static gof_status graph_expand(graph_builder *builder, int32_t node)
{
    gof_layer *layer = builder->layer;
    const gof_step *step = builder->step;
    const int32_t width = builder->network->width;
    int32_t *state = builder->states[0] + (int64_t)node * width;
    for (int32_t i = 0; step->start != NULL && i < width; i++) {
        state[i] += step->start[i];
    }
    const graph_law law = graph_law_of(step, state);
    const int64_t first = layer->edges;
    graph_weights sums = {0, 0, 0};
    GOF_TRY(graph_walk(builder, node, state, &law, 1, &sums));
    GOF_TRY(graph_walk(builder, node, state, &law, -1, &sums));
    const double scale = 1 / (sums.others + sums.hits);
    builder->graph->hits += layer->node[node].mass[GOF_PAST] * (sums.hits * scale);
    for (int64_t i = first; i < layer->edges; i++) {
        layer->edge[i].probability *= scale;
        graph_relax(layer, &layer->edge[i], GOF_PAST);
    }
    return builder->graph->cost > builder->limit ? GOF_ERROR_LIMIT : GOF_OK;
}

static gof_status graph_add_layer(graph_builder *builder)
{
    const int64_t nodes = builder->layer->nodes;
    int64_t room = 16;
    while (room < nodes) {
        room *= 2;
    }
    gof_context_free(builder->context, builder->states[0]);
    builder->states[0] = builder->states[1];
    builder->states[1] = NULL;
    builder->edge_room = 0;
    GOF_TRY(graph_reserve_nodes(builder, room));
    for (int32_t node = 0; node < nodes; node++) {
        GOF_TRY(graph_expand(builder, node));
        GOF_TRY(gof_context_poll(builder->context, (int64_t)node * 256 + 255));
    }
    return GOF_OK;
}

gof_status gof_graph_build(const gof_network *network, gof_graph *graph, gof_context *context)
{
    graph_builder builder = {.network = network, .graph = graph, .context = context};
    builder.limit = network->effort == GOF_EFFORT_HASTY ? GOF_TAIL_QUICK / 2 : GRAPH_LIMIT;
    *graph = (gof_graph){NULL, 0, false, 0};
    GOF_NEW(context, graph->layers, network->steps + 1);
    GOF_NEW(context, graph->layers->node, 1);
    GOF_NEW(context, builder.states[1], network->width);
    graph->layers->nodes = 1;
    *graph->layers->node = (gof_node){{0, INFINITY}, {0, -INFINITY}, {1, 0}};
    for (int32_t s = 0; s < network->steps; s++) {
        const double before = graph->cost;
        builder.step = &network->step[s];
        builder.layer = &graph->layers[s];
        GOF_TRY(graph_add_layer(&builder));
        /* Layers seldom shrink before the middle. */
        const int32_t to_middle = network->steps / 2 - s;
        if (graph->cost + (graph->cost - before) * to_middle > builder.limit) {
            return GOF_ERROR_LIMIT;
        }
    }
    const gof_layer *end = &graph->layers[network->steps];
    /* It has one node, or none if the bounds settled every table. */
    for (int64_t i = 0; i < end->nodes; i++) {
        end->node[i].least[GOF_FUTURE] = end->node[i].most[GOF_FUTURE] = 0;
        end->node[i].mass[GOF_FUTURE] = 1;
    }
    for (int32_t s = network->steps - 1; s >= 0; s--) {
        for (int64_t i = 0; i < graph->layers[s].edges; i++) {
            graph_relax(&graph->layers[s], &graph->layers[s].edge[i], GOF_FUTURE);
        }
    }
    return GOF_OK;
}
