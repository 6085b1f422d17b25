package kernel

import "testing"

func TestSettings(t *testing.T) {
	scripts{
		"version": `
			AH=30 -> AL=6 AH=16
			AX=3306 -> BL=6 BH=16`,
		"switches": `
			AX=2E01
			AH=54 -> AL=1
			AX=3301 DL=1
			AX=3302 DL=0 -> DL=1
			AX=3300 DL=7 -> DL=0
			AX=3305 -> DL=3
			AX=3377 -> AL=FF
			AX=3700 -> AL=0 DL=2F`,
		"pointers": `
			AH=1A DX=123
			AH=2F ES=0 -> ES=8000 BX=123
			AX=2560 DX=456 -> [0:180]=456 [0:182]=8000
			AX=3560 ES=0 -> ES=8000 BX=456
			AH=34 -> ES=70 [ES:BX-1]=0 $flag=BX
			AX=5D06 -> ok DS=70 SI=$flag-1
			AH=52 -> [ES:BX+2C]='NUL     ' $first=[ES:BX-2] [$first:0]='M'`,
		"clock": `
			AH=2A -> CX=7CA DH=3 DL=F AL=2
			AH=2C -> CH=D CL=2D DH=1E
			AH=2B CX=7D0 DX=021D -> AL=0
			AH=2B CX=7CF DX=021D -> AL=FF
			AH=2B CX=7BB DX=0101 -> AL=FF
			AX=2B01 CX=4445 DX=5351 -> AL=FF
			AX=2D07 CX=173B DX=3B63 -> AL=0
			AH=2D CX=1800 -> AL=FF
			AH=2A -> CX=7CA`,
		"country": `
			AX=3800 -> ok BX=1 [0]="\x00\x00$\x00" [7]=",\x00.\x00-\x00:\x00" [10]="\x02" [16]=','
			AX=3831 -> error=2
			AX=6501 BX=FFFF DX=FFFF CX=29 -> ok CX=29 [0]="\x01" [1]=26 [3]=1 [5]=1B5 [9]='$'
			AX=6502 BX=FFFF DX=FFFF CX=5 -> ok [0]="\x02" $off=[1] $seg=[3] [$seg:$off]=80 [$seg:$off+2]="\x80\x9a"
			AX=6506 BX=FFFF DX=FFFF CX=5 -> ok $off=[1] [$seg:$off]=100
			AX=6520 DL=81 -> ok DL=9A
			AX=6521 CX=2 DX='abc' -> ok [DX]='ABc'
			AX=6522 DX='abc' -> ok [DX]='ABC'
			AX=6599 -> error=1
			AX=6601 -> ok BX=1B5 DX=1B5
			AX=6602 BX=352 -> error=2
			AX=6300 -> AL=0 [DS:SI]=0`,
		"drives": `
			AH=19 -> AL=2
			AH=0E DL=3 -> AL=1A
			AH=0E DL=7
			AH=19 -> AL=3
			AH=36 DL=3 -> CX=200 $sectors=AX $clusters=DX
			AH=1C DL=3 -> AL=$sectors CX=200 DX=$clusters [DS:BX]="\xf8"
			AH=1B -> AL=$sectors
			AH=32 DL=3 -> AL=0 [DS:BX]="\x02" [DS:BX+2]=200 [DS:BX+D]=$clusters+1
			AH=1F -> AL=0 [DS:BX]="\x03"
			AH=36 DL=1 -> AX=FFFF
			AH=1C DL=FF -> AL=FF
			AH=32 DL=9 -> AL=FF
			AX=4408 BL=3 -> ok AX=1
			AX=440E BL=3 -> ok AL=0
			AX=4409 BL=9 -> error=F
			AX=6900 -> ok [11]='FAT16   '
			AX=6900 BL=9 -> error=F`,
		"what is not there": `
			AX=0D07 -> AL=0
			AX=1807 -> AL=0
			AX=6107 -> AL=0
			AX=6B07 -> AL=0
			AX=E307 -> AL=0
			AX=716C -> error=7100
			AX=5E00 -> error=1
			AX=5F02 -> error=1
			AH=53 -> trace='asked for what this DOS lacks: INT 21h function 53h'
			INT=25 AL=2 CX=1 -> error=8002
			INT=26 AL=2 CX=1 -> error=8002
			INT=24 -> AL=3`,
		"multiplex": `
			INT=2F AX=1000 -> AL=FF
			INT=2F AX=1A00 -> AL=FF
			INT=2F AX=1680 -> AL=0
			INT=2F AX=1600 -> AL=0
			INT=2F AX=4300 -> AL=80
			INT=2F AX=4310 -> ES=F000
			INT=2F AX=4A01 BX=7 -> BX=0 ES=FFFF DI=FFFF
			INT=2F AX=C000 BX=7 -> AX=C000 BX=7`,
		"extended errors": `
			AH=59 -> AX=0
			AX=3D00 DX='NONE' -> error=2
			AH=30
			AH=59 -> AX=2 BH=8 BL=3 CH=2
			AH=3E BX=9 -> error=6
			AH=59 -> AX=6 BH=7 BL=4 CH=1
			AH=48 BX=FFFF -> error=8
			AH=59 -> AX=8 BH=1 BL=4 CH=5
			AX=5D0A [0]=50
			AH=59 -> AX=50 BH=C`,
	}.run(t, nil)
}

func TestMemory(t *testing.T) {
	// This leaves holes of 30h paragraphs at $a and of 10h at $b.
	const holes = `
		AH=48 BX=30 -> ok $a=AX
		AH=48 BX=1
		AH=48 BX=10 -> ok $b=AX
		AH=48 BX=1
		AH=49 ES=$a -> ok
		AH=49 ES=$b -> ok`
	scripts{
		"blocks": `
			AH=62 -> $psp=BX
			AH=48 BX=FFFF -> error=8 $free=BX
			AH=48 BX=10 -> ok $a=AX [$a-1:0]='M' [$a-1:1]=$psp [$a-1:3]=10 [$a+10:0]='Z' [$a+10:1]=0
			AH=48 BX=$free-11 -> ok AX=$a+11 $b=AX [$b-1:3]=A000-$b
			AH=48 BX=1 -> error=8 BX=0
			AH=49 ES=$a -> ok
			AH=49 ES=$b -> ok
			AH=48 BX=$free -> ok AX=$a`,
		"resize": holes + `
			AH=48 BX=8 -> ok AX=$a
			AH=4A ES=$a BX=30 -> ok [$a-1:3]=30
			AH=4A ES=$a BX=4 -> ok [$a-1:3]=4 [$a+4:3]=2B
			AH=4A ES=$a BX=31 -> error=8 BX=30 [$a-1:3]=30`,
		"first fit": holes + `
			AX=5800 -> ok AX=0
			AH=48 BX=10 -> ok AX=$a`,
		"best fit": holes + `
			AX=5801 BX=81 -> ok
			AH=48 BX=10 -> ok AX=$b`,
		"last fit": holes + `
			AX=5801 BX=2 -> ok
			AH=48 BX=10 -> ok AX=9FF0 [9FEF:0]='Z'
			AX=5801 BX=3 -> error=1
			AX=5800 -> ok AX=2
			AX=5802 -> ok AL=0
			AX=5803 BX=1 -> error=1`,
		"damage": holes + `
			AH=49 ES=$a+1 -> error=9
			AH=4A ES=$a+1 -> error=9
			AH=48 BX=1 [$b-1:3]=FFFF -> error=7
			AX=4B00 DX='COMMAND.COM' tail='' -> error=7`,
	}.run(t, nil)
}
