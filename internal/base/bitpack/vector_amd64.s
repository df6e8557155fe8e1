//go:build !purego

#include "textflag.h"

// func unpackAVX2(out *uint32, packed *byte, groups int, width uint, recipe *Recipe)
TEXT ·unpackAVX2(SB), NOSPLIT, $0-40
	MOVQ    out+0(FP), DI
	MOVQ    packed+8(FP), SI
	MOVQ    groups+16(FP), CX
	MOVQ    width+24(FP), AX  // also the bytes of a group
	MOVQ    recipe+32(FP), DX
	MOVQ    AX, BX
	SHRQ    $1, BX            // where the second half starts
	VMOVDQU (DX), Y1
	VMOVDQU 32(DX), Y2
	VMOVDQU 64(DX), Y3

group:
	VMOVDQU     (SI), X0
	VINSERTI128 $1, (SI)(BX*1), Y0, Y0
	VPSHUFB     Y1, Y0, Y0
	VPSRLVD     Y2, Y0, Y0
	VPAND       Y3, Y0, Y0
	VMOVDQU     Y0, (DI)
	ADDQ        AX, SI
	ADDQ        $32, DI
	DECQ        CX
	JNZ         group
	VZEROUPPER
	RET
