//go:build !purego

#include "textflag.h"

// How many arcs ahead a value is asked for. That covers a trip to memory.
#define AHEAD 128

// func addRowsAhead(sums []float64, offsets, targets []uint32, values []float64) (done int)
TEXT ·addRowsAhead(SB), NOSPLIT, $0-104
	MOVQ sums_base+0(FP), DX
	MOVQ sums_len+8(FP), R9
	MOVQ offsets_base+24(FP), R10
	MOVQ targets_base+48(FP), SI
	MOVQ targets_len+56(FP), R11
	MOVQ values_base+72(FP), DI
	MOVQ values_len+80(FP), R12
	SUBQ $AHEAD, R11             // no row may end after this
	XORQ R8, R8                  // the row

row:
	CMPQ  R8, R9
	JGE   out
	MOVL  (R10)(R8*4), CX        // the arc
	MOVL  4(R10)(R8*4), R13
	CMPQ  R13, R11
	JGT   out
	MOVSD (DX)(R8*8), X0
	CMPQ  CX, R13
	JGE   next
	PCALIGN $32

arc:
	MOVL       (4*AHEAD)(SI)(CX*4), BX
	MOVL       (SI)(CX*4), AX
	PREFETCHT0 (DI)(BX*8)
	CMPQ       AX, R12
	JAE        out               // leaving the caller to panic
	ADDSD      (DI)(AX*8), X0
	INCQ       CX
	CMPQ       CX, R13
	JLT        arc

next:
	MOVSD X0, (DX)(R8*8)
	INCQ  R8
	JMP   row

out:
	MOVQ R8, done+96(FP)
	RET
