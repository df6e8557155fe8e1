//go:build !purego

#include "textflag.h"

// How many arcs ahead a value is asked for. That covers a trip to memory. The arcs of long
// rows are asked for further ahead still, as read only once, so that they do not displace values.
#define AHEAD 128

// Each of these adds to X0 the value of vertex AX, times the weight of arc CX+k.
#define UNIT(k)    ADDSD (DI)(AX*8), X0
#define UINT8(k)   MOVBLZX k(R14)(CX*1), BX; WHOLE
#define UINT16(k)  MOVWLZX (2*k)(R14)(CX*2), BX; WHOLE
#define FLOAT32(k) MOVSS (4*k)(R14)(CX*4), X1; CVTSS2SD X1, X1; PRODUCT
#define FLOAT64(k) MOVSD (8*k)(R14)(CX*8), X1; PRODUCT
#define WHOLE      XORPS X1, X1; CVTSL2SD BX, X1; PRODUCT
#define PRODUCT    MULSD (DI)(AX*8), X1; ADDSD X1, X0

// A target out of range ends the loop, which leaves the caller to panic.
#define ARC(k, ADD) \
	MOVL       (4*(k+AHEAD))(SI)(CX*4), BX \
	MOVL       (4*k)(SI)(CX*4), AX         \
	PREFETCHT0 (DI)(BX*8)                  \
	CMPQ       AX, R12                     \
	JAE        out                         \
	ADD(k)

// Arcs go four at a time. Where a short row ends is a coin toss, so its last step runs on into
// the next rows, keeps each partial sum on the stack, and then picks the right one.
// R8 is the row, CX the arc, R13 the arcs left in the row, and R11 where rows must end for all that
// to be safe. R15 gets a bit for each row, from the right, which is set if the row is empty.
#define ROWS(ADD) \
	MOVQ  sums_base+0(FP), DX      \
	MOVQ  sums_len+8(FP), R9       \
	MOVQ  offsets_base+24(FP), R10 \
	MOVQ  targets_base+48(FP), SI  \
	MOVQ  targets_len+56(FP), R11  \
	MOVQ  values_base+72(FP), DI   \
	MOVQ  values_len+80(FP), R12   \
	MOVQ  weights_base+96(FP), R14 \
	SUBQ  $(AHEAD+4), R11          \
	XORQ  R8, R8                   \
row:                               \
	CMPQ  R8, R9                   \
	JGE   out                      \
	MOVL  (R10)(R8*4), CX          \
	MOVL  4(R10)(R8*4), R13        \
	CMPQ  R13, R11                 \
	JGT   out                      \
	MOVSD (DX)(R8*8), X0           \
	SUBQ  CX, R13                  \
	JLT   out                      \
	CMPQ  R13, $4                  \
	JLE   last                     \
more:                              \
	PREFETCHNTA (16*AHEAD)(SI)(CX*4) \
	ARC(0, ADD); ARC(1, ADD); ARC(2, ADD); ARC(3, ADD) \
	ADDQ  $4, CX                   \
	SUBQ  $4, R13                  \
	CMPQ  R13, $4                  \
	JGT   more                     \
last:                              \
	MOVSD X0, 0(SP)                \
	ARC(0, ADD); MOVSD X0, 8(SP)   \
	ARC(1, ADD); MOVSD X0, 16(SP)  \
	ARC(2, ADD); MOVSD X0, 24(SP)  \
	ARC(3, ADD); MOVSD X0, 32(SP)  \
	MOVQ  (SP)(R13*8), AX          \
	MOVQ  AX, (DX)(R8*8)           \
	CMPQ  R13, $1                  \
	ADCQ  R15, R15                 \
	INCQ  R8                       \
	JMP   row                      \
out:                               \
	MOVQ  R8, done+120(FP)         \
	MOVQ  R15, empty+128(FP)       \
	RET

TEXT ·addRowsUnit(SB), NOSPLIT, $40-136
	ROWS(UNIT)

TEXT ·addRowsUint8(SB), NOSPLIT, $40-136
	ROWS(UINT8)

TEXT ·addRowsUint16(SB), NOSPLIT, $40-136
	ROWS(UINT16)

TEXT ·addRowsFloat32(SB), NOSPLIT, $40-136
	ROWS(FLOAT32)

TEXT ·addRowsFloat64(SB), NOSPLIT, $40-136
	ROWS(FLOAT64)
