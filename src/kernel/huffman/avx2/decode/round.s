// Decodes five rows of the `Half` at r8 to rdx, and fetches the words of the `Half` at r9.
// rdi has the `Tables` and rsi the data.
//
// `v` deals the fetches out between the vector instructions. They end early, since the next call must not
// find their stores under way.
//
// The slices of one group are in ymm0 to ymm3, and the other's in ymm4 to ymm7.

.set .Levery, 6

.macro move_lane
    mov eax, dword ptr [r9 + {bytes} + .Llane % 4 * 32 + .Llane / 4 * 4]
    movzx ecx, byte ptr [r9 + {used} + .Llane]
    movbe rax, qword ptr [rsi + rax]
    shlx rax, rax, rcx
    mov qword ptr [r9 + {words} + 8 * .Lword], rax
.endm

// Inverts the words of a group, and slices them.
.macro load_group a, b, c, d
    .irp to, \a, \b, \c, \d
        v vpxor ymm\to, ymm12, [r8 + {words} + 32 * \to]
        v vpshufb ymm\to, ymm\to, ymm11
    .endr
    v vpunpckldq ymm8, ymm\a, ymm\b
    v vpunpckhdq ymm9, ymm\a, ymm\b
    v vpunpckldq ymm\b, ymm\c, ymm\d
    v vpunpckhdq ymm\d, ymm\c, ymm\d
    v vpunpcklqdq ymm\a, ymm8, ymm\b
    v vpunpckhqdq ymm\b, ymm8, ymm\b
    v vpunpcklqdq ymm\c, ymm9, ymm\d
    v vpunpckhqdq ymm\d, ymm9, ymm\d
.endm

// Each lane's first 16 - `rest` bits in a byte, or 255.
.macro first_bits to, rest
    v vpsrlw ymm\to, ymm0, \rest
    v vpsrlw ymm10, ymm4, \rest
    v vpackuswb ymm\to, ymm\to, ymm10
.endm

.macro compare_two to, bits, bound
    v vpcmpgtb ymm10, ymm\bits, [rdi + {bounds} + 32 * \bound]
    v vpcmpgtb ymm\to, ymm\bits, [rdi + {bounds} + 32 * \bound + 32]
    v vpaddb ymm\to, ymm\to, ymm10
.endm

// Shifts slice `k` of both groups by the powers in ymm10 and ymm11, if it is among the `live` ones, and
// fills it up from the next slice, if that is among the `loaded` ones.
.macro shift k, live, loaded, a, b, next_a, next_b
    .if \k < \live
        v vpmullw ymm\a, ymm\a, ymm10
        v vpmullw ymm\b, ymm\b, ymm11
        .if \k + 1 < \loaded
            v vpmulhuw ymm8, ymm\next_a, ymm10
            v vpor ymm\a, ymm\a, ymm8
            v vpmulhuw ymm8, ymm\next_b, ymm11
            v vpor ymm\b, ymm\b, ymm8
        .endif
    .endif
.endm

// Shifts a codeword out of each lane, adds its length to ymm13, and leaves its rank in `rank`.
.macro step rank, live, loaded
    first_bits 8, 8
    first_bits 12, 6
    v vpsrlw ymm9, ymm8, 4
    v vpand ymm9, ymm9, [rdi + {nibbles}]
    v vbroadcasti128 ymm10, [rdi + {by_nibble}]
    v vpshufb ymm9, ymm10, ymm9
    compare_two 11, 8, 0
    compare_two 8, 8, 2
    compare_two 12, 12, 4
    v vpaddb ymm8, ymm8, ymm11
    v vpaddb ymm9, ymm9, ymm12
    v vpaddb ymm9, ymm9, ymm8
    // The lengths are in ymm9.
    v vpshufb ymm8, ymm14, ymm9
    v vpshufb ymm11, ymm15, ymm9
    v vpunpcklbw ymm10, ymm8, ymm11
    v vpunpckhbw ymm11, ymm8, ymm11
    v vpmulhuw ymm12, ymm0, ymm10
    v vpmulhuw ymm8, ymm4, ymm11
    v vpackuswb ymm12, ymm12, ymm8
    // The codewords are in ymm12.
    shift 0, \live, \loaded, 0, 4, 1, 5
    shift 1, \live, \loaded, 1, 5, 2, 6
    shift 2, \live, \loaded, 2, 6, 3, 7
    v vpaddb ymm13, ymm13, ymm9
    v vbroadcasti128 ymm8, [rdi + {to_rank}]
    v vpshufb ymm8, ymm8, ymm9
    v vpsubb ymm\rank, ymm8, ymm12
.endm

// Takes the step of the symbols that is in ymm0 for one row, and counts its ranks down by ymm4.
.macro look_up symbols, rank
    .if .Lstep == 0
        v vpshufb ymm\symbols, ymm0, ymm\rank
    .else
        .if .Lstep <= 8
            v vpsubb ymm\rank, ymm\rank, ymm4
        .else
            v vpsubsb ymm\rank, ymm\rank, ymm4
        .endif
        v vpshufb ymm5, ymm0, ymm\rank
        v vpxor ymm\symbols, ymm\symbols, ymm5
    .endif
.endm

vbroadcasti128 ymm11, [rdi + {slicing}]
vpcmpeqb ymm12, ymm12, ymm12
load_group 0, 1, 2, 3
load_group 4, 5, 6, 7
vmovdqa ymm13, [r8 + {used}]
vbroadcasti128 ymm14, [rdi + {powers}]
vbroadcasti128 ymm15, [rdi + {powers} + 16]

// The rows that are left reach ever fewer slices, and the ranks take the others' registers.
step 3, 3, 4
step 7, 3, 3
step 2, 2, 3
step 6, 1, 2
step 1, 0, 1

// Whole bytes move from `used` over to `bytes`.
.irp k, 0, 1, 2, 3
    v vpsrld ymm8, ymm13, 8 * \k + 3
    .if \k < 3
        v vpand ymm8, ymm8, [rdi + {dword_sevens}]
    .endif
    v vpaddd ymm8, ymm8, [r8 + {bytes} + 32 * \k]
    v vmovdqa [r8 + {bytes} + 32 * \k], ymm8
.endr
v vpand ymm13, ymm13, [rdi + {sevens}]
v vmovdqa [r8 + {used}], ymm13

v vmovdqa ymm4, [rdi + {sixteens}]
.set .Lstep, 0
.rept {steps}
    v vbroadcasti128 ymm0, [rdi + {symbols} + 16 * .Lstep]
    look_up 8, 3
    look_up 9, 7
    look_up 10, 2
    look_up 11, 6
    look_up 12, 1
    .set .Lstep, .Lstep + 1
.endr
.irp symbols, 8, 9, 10, 11, 12
    v vmovdqu [rdx + 64 * (\symbols - 8)], ymm\symbols
.endr

dealt load_group, first_bits, compare_two, shift, step, look_up
