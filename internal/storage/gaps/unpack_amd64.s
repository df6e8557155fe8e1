//go:build !purego

#include "textflag.h"

#define PADDING 40

// func unpackAVX2(out, offsets []uint32, packed []byte, base, step uint32, recipes *[33]bitpack.Recipe) int
TEXT ·unpackAVX2(SB), NOSPLIT, $0-96
	MOVQ         offsets_base+24(FP), R8
	MOVQ         offsets_len+32(FP), R9
	LEAQ         -4(R8)(R9*4), R9         // the last offset
	MOVL         (R8), R10                // the first
	MOVQ         packed_base+48(FP), SI
	MOVQ         packed_len+56(FP), R11
	LEAQ         -PADDING(SI)(R11*1), R11 // no group may start after this
	MOVQ         recipes+80(FP), R12
	MOVQ         out_base+0(FP), DI
	MOVQ         out_len+8(FP), R13
	SUBQ         $8, R13                  // no row may end after this
	MOVL         base+72(FP), AX
	VMOVD        AX, X4
	VPBROADCASTD X4, Y4
	MOVL         step+76(FP), AX
	VMOVD        AX, X5
	VPBROADCASTD X5, Y5
	MOVL         $7, AX
	VMOVD        AX, X6
	VPBROADCASTD X6, Y6
	XORL         DX, DX                   // where the row starts in out

row:
	CMPQ    R8, R9
	JAE     done
	ADDQ    $4, R8
	MOVL    (R8), CX
	SUBL    R10, CX        // where it ends
	CMPQ    CX, R13
	JGT     bad
	VMOVDQA Y4, Y3         // the number before the group, in every lane
	VPADDD  Y5, Y4, Y4
	CMPQ    DX, CX
	JEQ     row
	JGT     bad
	PCALIGN $32

group:
	CMPQ    SI, R11
	JGT     bad
	MOVBLZX (SI), AX
	LEAL    -26(AX), BX
	CMPL    BX, $6
	JB      bad
	CMPL    AX, $32
	JA      bad

	// Move each gap to a lane of its own.
	MOVL        AX, BX
	SHRL        $1, BX
	VMOVDQU     1(SI), X0
	VINSERTI128 $1, 1(SI)(BX*1), Y0, Y0
	MOVL        AX, BX
	SHLL        $7, BX
	VPSHUFB     (R12)(BX*1), Y0, Y0
	VPSRLVD     32(R12)(BX*1), Y0, Y0
	VPAND       64(R12)(BX*1), Y0, Y0

	// Add them up: within each half, and then the first half onto the second.
	VPSLLDQ    $4, Y0, Y1
	VPADDD     Y1, Y0, Y0
	VPSLLDQ    $8, Y0, Y1
	VPADDD     Y1, Y0, Y0
	VPSHUFD    $0xff, Y0, Y1
	VPERM2I128 $0x08, Y1, Y1, Y1
	VPADDD     Y1, Y0, Y0
	VPADDD     Y3, Y0, Y1
	VMOVDQU    Y1, (DI)(DX*4)
	VPERMD     Y0, Y6, Y0
	VPADDD     Y0, Y3, Y3

	MOVQ  CX, BX
	SUBQ  DX, BX           // gaps left in the row
	CMPQ  BX, $8
	JLE   last
	LEAQ  1(SI)(AX*1), SI
	ADDQ  $8, DX
	JMP   group

last:
	IMULL BX, AX
	ADDL  $15, AX          // the width's byte, and rounding up
	SHRL  $3, AX
	ADDQ  AX, SI
	MOVQ  CX, DX
	JMP   row

done:
	SUBQ packed_base+48(FP), SI
	MOVQ SI, ret+88(FP)
	VZEROUPPER
	RET

bad:
	MOVQ $-1, ret+88(FP)
	VZEROUPPER
	RET
