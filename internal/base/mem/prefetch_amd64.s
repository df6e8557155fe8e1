//go:build !purego

#include "textflag.h"

// func prefetch(base unsafe.Pointer, size int, index *uint32, stride, n int)
TEXT ·prefetch(SB), NOSPLIT, $0-40
	MOVQ base+0(FP), DI
	MOVQ size+8(FP), DX
	MOVQ index+16(FP), SI
	MOVQ stride+24(FP), BX
	MOVQ n+32(FP), CX
	JMP  test

next:
	MOVL       (SI), AX
	IMULQ      DX, AX
	PREFETCHT0 (DI)(AX*1)
	ADDQ       BX, SI

test:
	DECQ CX
	JGE  next
	RET

// func prefetchRange(start unsafe.Pointer, size int)
TEXT ·prefetchRange(SB), NOSPLIT, $0-16
	MOVQ start+0(FP), DI
	MOVQ size+8(FP), CX
	ADDQ DI, CX
	ANDQ $-64, DI

next:
	PREFETCHNTA (DI)
	ADDQ       $64, DI
	CMPQ       DI, CX
	JB         next
	RET
