/* Ordinary C of many kinds, for the compiler to turn into ordinary code. With -DSRAM2 some of it lives there. */
#include "harness.h"

#ifdef SRAM2
#define FAR IN_SRAM2
#else
#define FAR
#endif

typedef struct __attribute__((packed)) {
    uint8_t kind;
    uint32_t value;
    int16_t offset;
} Packed;

typedef struct Node {
    struct Node *left, *right;
    int32_t key;
} Node;

static const uint16_t TABLE[512] = {3, 1, 4, 1, 5, [100] = 9, 2, 6, [300] = 5, 3, 5, [511] = 8};
FAR static Node nodes[48];
FAR static int16_t samples[64];
static Packed records[16];

static Node *insert(Node *tree, Node *node)
{
    if (!tree) return node;
    if (node->key < tree->key) tree->left = insert(tree->left, node);
    else tree->right = insert(tree->right, node);
    return tree;
}

static uint32_t walk(const Node *tree, uint32_t sum)
{
    return tree ? walk(tree->right, mix(walk(tree->left, sum), tree->key)) : sum;
}

static uint32_t sort_by_tree(uint32_t sum)
{
    Node *tree = 0;
    for (int i = 0; i < 48; i++) {
        nodes[i] = (Node){.key = random_word()};
        tree = insert(tree, nodes + i);
    }
    return walk(tree, sum);
}

static uint32_t interpret(uint32_t sum)
{
    for (int i = 0; i < 64; i++) {
        uint32_t operand = random_word();
        switch (operand % 9) {
        case 0: sum += TABLE[operand >> 23]; break;
        case 1: sum ^= operand / (sum >> (operand & 31) | 1); break;
        case 2: sum += (int32_t)sum % (int8_t)(operand >> 8 | 2) ; break;
        case 3: sum += __builtin_clz(operand | 1) + __builtin_bswap32(sum); break;
        case 4: sum += ((uint64_t)sum << 24 | operand) / (operand >> 12 | 1); break;
        case 5: sum = (int64_t)(int32_t)sum * (int32_t)operand >> 13; break;
        case 6: sum += (int32_t)operand > 0 ? 7 : -9; break;
        case 7: sum = sum << 3 | sum >> 29; break;
        default: sum++;
        }
    }
    return sum;
}

static uint32_t shuffle_records(uint32_t sum)
{
    for (int i = 0; i < 32; i++) {
        Packed *record = records + random_below(15);
        record[1] = record[0];
        *record = (Packed){i, record->value + sum, record[1].offset - i};
        sum = mix(sum, record->value + record->offset);
    }
    return sum;
}

static uint32_t filter(uint32_t sum)
{
    float level = 0, energy = 1;
    double precise = 0;
    for (int i = 0; i < 64; i++) {
        samples[i] = random_word();
        level += 0.125f * (samples[i] - level);
        energy = level > 0 ? energy + level * level / 1024 : energy / 1.5f;
        if (i % 8 == 0) precise = precise / 3 + level;
    }
    return sum + (uint32_t)energy + (int32_t)precise;
}

RAM_FUNCTION static uint32_t crc_from_sram(uint32_t sum)
{
    for (int i = 0; i < 128; i++) sum = sum >> 1 ^ (sum & 1 ? 0xedb88320 : TABLE[i]);
    return sum;
}

static uint32_t count_atomically(uint32_t sum)
{
    static uint32_t counter;
    for (int i = 0; i < 16; i++) sum += __atomic_fetch_add(&counter, sum, __ATOMIC_SEQ_CST);
    return sum;
}

int main(void)
{
    static uint32_t (*const jobs[])(uint32_t) = {sort_by_tree, interpret,     shuffle_records,
                                                 filter,       crc_from_sram, count_atomically};
    uint32_t sum = 0;
    for (int i = 0; i < 300; i++) sum = jobs[random_below(6)](sum);
    printf("checksum %08lx\n", sum);
}
