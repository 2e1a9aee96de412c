/* Sums over a network's paths by meeting in the middle. Two fronts grow toward each other. Each
 * holds, for every node of its layer, the distribution of the sum on its own side. Values that are
 * hits whatever the other side holds are lumped, and those that never are hits are dropped. The
 * fronts are joined across the one step that is left, so the P-value is a sum of positive terms. */
#include "exact/atoms.h"
#include "exact/network.h"
#include "numerics/numerics.h"

/* Limits on what comes before the join, which keep a refusal quick: nanoseconds, and the values in
 * both fronts and the one that is growing. */
#define FRONT_GROWTH_LIMIT 1.5e9
#define FRONT_MAX_STORED 14000000
/* A layer's cost is forecast from one node in so many. */
#define FRONT_SAMPLE 31
/* Nanoseconds for a value that is merged, and for one that is joined. */
#define FRONT_MERGE_COST 12
#define FRONT_JOIN_COST 2
/* Lists are stored in blocks of at least this many values. */
#define FRONT_BLOCK 1024

typedef struct front {
    gof_context memory; /* owns the lists */
    int32_t layer;
    gof_atoms *lists; /* by node */
    gof_atoms spare;  /* what is left of the last block */
    int64_t stored;
} front;

typedef struct front_search {
    const gof_network *network;
    gof_graph graph;
    front fronts[2];
    double spent, limit;
    gof_context scratch; /* owns the rest */
    gof_atom *buffers[2];
    int64_t capacity;
    int32_t *order; /* of the edges, by the node that they lead to */
    int64_t *starts, *ends;
} front_search;

/* The layer whose edges a front crosses next. */
static const gof_layer *front_crossing(const front_search *search, int32_t side)
{
    return &search->graph.layers[search->fronts[side].layer - side];
}

/* How many values are carried along those edges, before any is set aside. */
static double front_load(const front_search *search, int32_t side)
{
    const gof_layer *layer = front_crossing(search, side);
    int64_t load = layer->edges;
    for (int64_t i = 0; i < layer->edges; i++) {
        load += search->fronts[side].lists[layer->edge[i].node[side]].size;
    }
    return (double)load;
}

static gof_status front_store(front *grown, const gof_atoms *list, gof_atoms *stored)
{
    gof_atoms *spare = &grown->spare;
    const int64_t size = list->size + 1;
    if (spare->size < size) {
        spare->size = GOF_MAX(GOF_MAX(size, FRONT_BLOCK), grown->stored / 4);
        GOF_NEW(&grown->memory, spare->outcomes, spare->size);
        GOF_NEW(&grown->memory, spare->from, spare->size);
    }
    *stored = *spare;
    gof_atoms_store(list, stored);
    *spare = (gof_atoms){spare->size - size, spare->outcomes + size, 0, spare->from + size};
    grown->stored += size;
    return GOF_OK;
}

static gof_status front_reserve(front_search *search, int64_t used, int64_t needed)
{
    if (needed > FRONT_MAX_STORED / 2) {
        return GOF_ERROR_LIMIT;
    }
    gof_atom *old = search->buffers[0];
    search->capacity = 2 * needed;
    gof_context_free(&search->scratch, search->buffers[1]);
    GOF_NEW(&search->scratch, search->buffers[0], search->capacity);
    GOF_NEW(&search->scratch, search->buffers[1], search->capacity);
    memcpy(search->buffers[0], old, (size_t)used * sizeof *old);
    gof_context_free(&search->scratch, old);
    return GOF_OK;
}

/* The list of one node of the front's next layer. It lasts until the buffers are used again. */
static gof_status front_gather(front_search *search, int32_t side, int64_t target, gof_atoms *list)
{
    const gof_layer *layer = front_crossing(search, side);
    const gof_node *node = &layer[1 - side].node[target];
    int64_t size = 0;
    int64_t runs = 0;
    *list = (gof_atoms){0, NULL, 0, NULL};
    for (int64_t i = search->starts[target]; i < search->starts[target + 1]; i++) {
        const gof_edge *edge = &layer->edge[search->order[i]];
        const gof_atoms *old = &search->fronts[side].lists[edge->node[side]];
        const double needed = search->network->threshold - edge->value;
        const int64_t high = gof_atoms_below(old, needed - node->least[1 - side]);
        const int64_t low = gof_atoms_below(old, needed - node->most[1 - side]);
        list->lumped += edge->probability * old->from[high];
        if (low >= high) {
            continue;
        }
        if (size + high - low > search->capacity) {
            GOF_TRY(front_reserve(search, size, size + high - low));
        }
        for (int64_t j = low; j < high; j++) {
            search->buffers[0][size++] = (gof_atom){old->outcomes[j].value + edge->value,
                                                    old->outcomes[j].mass * edge->probability};
        }
        search->ends[runs++] = size;
    }
    search->spent += FRONT_MERGE_COST * (double)(size + 2 * runs);
    return runs == 0 ? GOF_OK
                     : gof_atoms_sort(search->buffers, search->ends, runs,
                                      search->network->tolerance, list, &search->scratch);
}

/* Groups the edges by the node that they lead the front to. */
static gof_status front_order_edges(front_search *search, int32_t side)
{
    const gof_layer *layer = front_crossing(search, side);
    const int64_t nodes = layer[1 - side].nodes;
    int64_t most = 0;
    GOF_NEW(&search->scratch, search->order, layer->edges);
    GOF_NEW(&search->scratch, search->starts, nodes + 2);
    for (int64_t i = 0; i < layer->edges; i++) {
        search->starts[layer->edge[i].node[1 - side] + 2]++;
    }
    for (int64_t i = 0; i < nodes; i++) {
        most = GOF_MAX(most, search->starts[i + 2]);
        search->starts[i + 2] += search->starts[i + 1];
    }
    for (int32_t i = 0; i < layer->edges; i++) {
        search->order[search->starts[layer->edge[i].node[1 - side] + 1]++] = i;
    }
    GOF_NEW(&search->scratch, search->ends, most);
    search->capacity = 0;
    GOF_NEW(&search->scratch, search->buffers[0], 0);
    search->buffers[1] = NULL;
    return GOF_OK;
}

static bool front_is_too_large(const front_search *search, int64_t grown, double spent)
{
    return search->fronts[GOF_PAST].stored + search->fronts[GOF_FUTURE].stored + grown >
               FRONT_MAX_STORED ||
           spent > search->limit;
}

/* Refuses before the work is done. Each layer that is left seldom costs under half of this one. */
static gof_status front_forecast(front_search *search, int32_t side, int64_t nodes)
{
    const int32_t later = search->fronts[GOF_FUTURE].layer - search->fronts[GOF_PAST].layer - 2;
    const double spent = search->spent;
    int64_t stored = 0;
    for (int64_t node = FRONT_SAMPLE - 1; node < nodes; node += FRONT_SAMPLE) {
        gof_atoms list;
        GOF_TRY(front_gather(search, side, node, &list));
        stored += list.size + 1;
    }
    const double cost = FRONT_SAMPLE * (search->spent - spent);
    search->spent = spent;
    return front_is_too_large(search, FRONT_SAMPLE * stored, spent + cost * (1 + later / 2.0))
               ? GOF_ERROR_LIMIT
               : GOF_OK;
}

static gof_status front_fill(front_search *search, int32_t side, front *grown)
{
    const int64_t nodes = search->graph.layers[grown->layer].nodes;
    GOF_TRY(front_order_edges(search, side));
    GOF_TRY(front_forecast(search, side, nodes));
    GOF_NEW(&grown->memory, grown->lists, nodes);
    for (int64_t node = 0; node < nodes; node++) {
        gof_atoms list;
        GOF_TRY(front_gather(search, side, node, &list));
        GOF_TRY(front_store(grown, &list, &grown->lists[node]));
        if (front_is_too_large(search, grown->stored, search->spent)) {
            return GOF_ERROR_LIMIT;
        }
        GOF_TRY(gof_context_poll(&search->scratch, node * 256 + 255));
    }
    return GOF_OK;
}

static gof_status front_grow(front_search *search, int32_t side)
{
    front *old = &search->fronts[side];
    front grown = {.memory = gof_context_child(&search->scratch),
                   .layer = old->layer + (side == GOF_PAST ? 1 : -1)};
    const gof_status status = front_fill(search, side, &grown);
    gof_context_release(&search->scratch);
    gof_context_release(&old->memory);
    *old = grown;
    return status;
}

/* The mass of the pairs of a listed value from each list whose sum is at least `needed`. */
static double front_pair(const gof_atoms *shorter, const gof_atoms *longer, double needed)
{
    if (shorter->size == 0) {
        return 0;
    }
    const bool lopsided = longer->size > 16 * shorter->size;
    const double largest = longer->outcomes[longer->size - 1].value;
    double hits = 0;
    for (int64_t i = shorter->size - 1, j = 0; i >= 0; i--) {
        const double lacking = needed - shorter->outcomes[i].value;
        if (lacking > largest) {
            break;
        }
        j = lopsided ? gof_atoms_below(longer, lacking) : j;
        while (longer->outcomes[j].value < lacking) {
            j++;
        }
        hits += shorter->outcomes[i].mass * longer->from[j];
    }
    return hits;
}

/* Takes the sure hits out of a front's `from`, so that it sums only what is listed. */
static void front_unlump(const front_search *search, int32_t side)
{
    const front *own = &search->fronts[side];
    for (int64_t node = 0; node < search->graph.layers[own->layer].nodes; node++) {
        gof_atoms listed = own->lists[node];
        gof_atoms same = listed;
        listed.lumped = 0;
        gof_atoms_store(&listed, &same);
    }
}

static gof_status front_join(front_search *search, double *pvalue, gof_context *context)
{
    const gof_layer *layer = front_crossing(search, GOF_PAST);
    const int64_t units = search->network->effort == GOF_EFFORT_PATIENT ? GOF_TAIL_UNITS : 0;
    gof_sum hits = {search->graph.hits, 0};
    front_unlump(search, GOF_PAST);
    front_unlump(search, GOF_FUTURE);
    for (int64_t i = 0, work = 0, reported = 0; i < layer->edges; i++) {
        const gof_edge *edge = &layer->edge[i];
        const gof_atoms *past = &search->fronts[GOF_PAST].lists[edge->node[GOF_PAST]];
        const gof_atoms *future = &search->fronts[GOF_FUTURE].lists[edge->node[GOF_FUTURE]];
        const bool fewer = past->size < future->size;
        const double mass = past->lumped * layer[1].node[edge->node[GOF_FUTURE]].mass[GOF_FUTURE] +
                            past->from[0] * future->lumped +
                            front_pair(fewer ? past : future, fewer ? future : past,
                                       search->network->threshold - edge->value);
        gof_sum_add(&hits, edge->probability * mass);
        work += past->size + future->size + 8;
        if (work > 262144 || i + 1 == layer->edges) {
            GOF_TRY(gof_context_advance(context, (i + 1) * units / layer->edges - reported));
            reported = (i + 1) * units / layer->edges;
            work = 0;
        }
    }
    *pvalue = gof_sum_value(&hits);
    return GOF_OK;
}

static gof_status front_meet(front_search *search, double *pvalue, gof_context *context)
{
    front *fronts = search->fronts;
    gof_atom nothing = {0, 1};
    const gof_atoms start = {1, &nothing, 0, NULL};
    double loads[2];
    for (int32_t side = GOF_PAST; side <= GOF_FUTURE; side++) {
        GOF_NEW(&fronts[side].memory, fronts[side].lists, 1);
        GOF_TRY(front_store(&fronts[side], &start, fronts[side].lists));
        loads[side] = front_load(search, side);
    }
    while (fronts[GOF_FUTURE].layer - fronts[GOF_PAST].layer > 1) {
        const int32_t side = loads[GOF_FUTURE] < loads[GOF_PAST];
        /* Seldom are more than three in four of the values set aside. */
        if (search->spent + FRONT_MERGE_COST * loads[side] / 4 > search->limit) {
            return GOF_ERROR_LIMIT;
        }
        GOF_TRY(front_grow(search, side));
        loads[side] = front_load(search, side);
    }
    const double cost = FRONT_JOIN_COST * (loads[GOF_PAST] + loads[GOF_FUTURE]);
    const gof_effort effort = search->network->effort;
    if (cost > (effort == GOF_EFFORT_HASTY ? GOF_TAIL_QUICK : GOF_TAIL_LIMIT)) {
        return GOF_ERROR_LIMIT;
    }
    if (cost > GOF_TAIL_QUICK + search->spent && effort != GOF_EFFORT_PATIENT) {
        *pvalue = NAN;
        return GOF_OK;
    }
    return front_join(search, pvalue, context);
}

gof_status gof_network_tail(const gof_network *network, double *pvalue, gof_context *context)
{
    const gof_context empty = gof_context_child(context);
    front_search search = {
        .network = network,
        .fronts = {{.memory = empty}, {.memory = empty, .layer = network->steps}},
        .limit = network->effort == GOF_EFFORT_HASTY ? GOF_TAIL_QUICK : FRONT_GROWTH_LIMIT,
        .scratch = empty};
    GOF_TRY(gof_graph_build(network, &search.graph, context));
    const gof_node *root = search.graph.layers->node;
    if (root->least[GOF_FUTURE] >= network->threshold) {
        *pvalue = search.graph.misses ? search.graph.hits + root->mass[GOF_FUTURE] : 1;
        return GOF_OK;
    }
    if (root->most[GOF_FUTURE] < network->threshold) {
        *pvalue = search.graph.hits;
        return GOF_OK;
    }
    search.spent = search.graph.cost;
    const gof_status status = front_meet(&search, pvalue, context);
    gof_context_release(&search.fronts[GOF_PAST].memory);
    gof_context_release(&search.fronts[GOF_FUTURE].memory);
    return status;
}
