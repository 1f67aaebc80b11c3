// Stages five rows from rsi in the `Half` at r8, and stores the words of the `Half` at r9 in the lanes at rdx.
// rdi has the `Tables`. `v` deals the stores out between the vector instructions.
//
// The slices of one group are in ymm0 to ymm3, the most significant first, and the other's in ymm4 to ymm7.
// ymm8 counts each lane's bits from its unfinished byte on.

.set .Levery, 8 + 3 * {tables}

.macro move_lane
    movzx eax, word ptr [r9 + {offsets} + .Llane / 8 % 2 * 32 + .Llane / 16 * 16 + .Llane % 8 * 2]
    mov rcx, qword ptr [r9 + {words} + 8 * .Lword]
    mov qword ptr [rdx + rax + .Llane * {lane_room}], rcx
.endm

.macro shuffle to, table, indices
    v vbroadcasti128 ymm\to, [rdi + \table]
    v vpshufb ymm\to, ymm\to, ymm\indices
.endm

// Takes step `k` of a table, if that is in use, for the indices in ymm12.
.macro take_step found, table, k
    .if \table < {tables} && \k == 0
        shuffle \found, ({steps}+128*\table), 12
    .elseif \table < {tables}
        shuffle 13, ({steps}+128*\table+16*\k), 12
        v vpxor ymm\found, ymm\found, ymm13
    .endif
.endm

// Leaves the low bytes of a row's codewords in ymm9, and their lengths in ymm11.
.macro look_up row
    .if {tables} == 1
        v vmovdqu ymm12, [rsi + 64 * \row]
    .else
        v vmovdqu ymm14, [rsi + 64 * \row]
        v vpand ymm12, ymm14, [rdi + {low_sevens}]
    .endif
    .irp k, 0, 1, 2, 3, 4, 5, 6, 7
        .if \k > 0
            v vpsubb ymm12, ymm12, ymm15
        .endif
        take_step 9, 0, \k
        take_step 10, 1, \k
        take_step 11, 2, \k
    .endr
    .if {tables} > 1
        v vpblendvb ymm9, ymm9, ymm10, ymm14
    .endif
    .if {tables} == 3
        v vpsrlw ymm10, ymm11, 4
        v vpblendvb ymm11, ymm11, ymm10, ymm14
        v vpand ymm11, ymm11, [rdi + {nibbles}]
    .else
        v vpsrlw ymm10, ymm9, 4
        v vpand ymm10, ymm10, [rdi + {nibbles}]
        shuffle 11, {bench_lens}, 10
        shuffle 12, {bench_offsets}, 10
        v vpaddb ymm9, ymm9, ymm12
    .endif
.endm

// Seven old bits and the rows so far are all that matter, so a slice is not reached before its `first_row`.
// ymm14 has 2^length.
.macro shift_slice row, first_row, slice, lower
    .if \row == \first_row
        v vpmulhuw ymm\slice, ymm\lower, ymm14
    .elseif \row > \first_row
        v vpmullw ymm\slice, ymm\slice, ymm14
        v vpmulhuw ymm13, ymm\lower, ymm14
        v vpor ymm\slice, ymm\slice, ymm13
    .endif
.endm

// Appends a codeword to each lane of a group. ymm9 and ymm10 have the low and high bytes of the codewords,
// and ymm11 and ymm12 those of 2^length.
.macro shift_in row, unpack, a, b, c, d
    v \unpack ymm14, ymm11, ymm12
    shift_slice \row, 3, \a, \b
    shift_slice \row, 2, \b, \c
    shift_slice \row, 0, \c, \d
    v vpmullw ymm\d, ymm\d, ymm14
    v \unpack ymm13, ymm9, ymm10
    v vpor ymm\d, ymm\d, ymm13
.endm

// Joins the slices of four lanes from ymm11 and ymm12, and moves their bits up by the gaps in ymm9.
.macro stage_words to, unpack
    v \unpack ymm13, ymm11, ymm12
    v vpshufb ymm14, ymm9, [rdi + {two_bytes} + 32 * \to]
    v vpsllvq ymm13, ymm13, ymm14
    v vpshufb ymm13, ymm13, ymm15
    v vmovdqa [r8 + {words} + 32 * \to], ymm13
.endm

// Stages a group's bits from the start of each unfinished byte, and moves on to the next such byte.
.macro stage group, unpack, a, b, c, d
    v vmovdqa [r8 + {last} + 32 * \group], ymm\d
    v vpunpcklwd ymm11, ymm\d, ymm\c
    v vpunpcklwd ymm12, ymm\b, ymm\a
    stage_words (4*\group), vpunpckldq
    stage_words (4*\group+1), vpunpckhdq
    v vpunpckhwd ymm11, ymm\d, ymm\c
    v vpunpckhwd ymm12, ymm\b, ymm\a
    stage_words (4*\group+2), vpunpckldq
    stage_words (4*\group+3), vpunpckhdq
    v vmovdqa ymm11, [r8 + {bytes} + 32 * \group]
    v vmovdqa [r8 + {offsets} + 32 * \group], ymm11
    v \unpack ymm12, ymm8, ymm10
    v vpsrlw ymm12, ymm12, 3
    v vpaddw ymm11, ymm11, ymm12
    v vmovdqa [r8 + {bytes} + 32 * \group], ymm11
.endm

vmovdqa ymm3, [r8 + {last}]
vmovdqa ymm7, [r8 + {last} + 32]
vmovdqa ymm8, [r8 + {bits}]
vmovdqa ymm15, [rdi + {sixteens}]
.irp row, 0, 1, 2, 3, 4
    look_up \row
    v vpaddb ymm8, ymm8, ymm11
    shuffle 10, {high_bytes}, 11
    shuffle 12, ({powers}+16), 11
    v vbroadcasti128 ymm13, [rdi + {powers}]
    v vpshufb ymm11, ymm13, ymm11
    shift_in \row, vpunpcklbw, 0, 1, 2, 3
    shift_in \row, vpunpckhbw, 4, 5, 6, 7
.endr

v vmovdqa ymm9, [rdi + {sixty_fours}]
v vpsubb ymm9, ymm9, ymm8
v vpxor xmm10, xmm10, xmm10
v vbroadcasti128 ymm15, [rdi + {big_endian}]
stage 0, vpunpcklbw, 0, 1, 2, 3
stage 1, vpunpckhbw, 4, 5, 6, 7
v vpand ymm8, ymm8, [rdi + {sevens}]
v vmovdqa [r8 + {bits}], ymm8

dealt shuffle, take_step, look_up, shift_slice, shift_in, stage_words, stage
