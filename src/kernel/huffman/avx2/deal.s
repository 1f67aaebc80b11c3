// Deals the scalar work for 32 lanes out between vector instructions, for both `round.s` files.
//
// Such a file sets `.Levery`, and has a macro `move_lane` that serves the lane `.Llane`, whose `word_slot` is
// `.Lword`. It writes `v` before its vector instructions, and ends with `dealt` and the names of its other macros.

.set .Llane, 0
.set .Lcount, 0

.macro v instruction:vararg
    \instruction
    .set .Lcount, .Lcount + 1
    .if .Lcount % .Levery == 0 && .Llane < 32
        .set .Lword, .Llane % 16 / 2 * 4 + .Llane / 16 * 2 + .Llane % 2
        move_lane
        .set .Llane, .Llane + 1
    .endif
.endm

// A loop is assembled once for each size of its tables, so it takes its macros with it.
.macro dealt names:vararg
    .if .Llane < 32
        .error "some lanes are not served"
    .endif
    .irp name, v, dealt, move_lane, \names
        .purgem \name
    .endr
.endm
