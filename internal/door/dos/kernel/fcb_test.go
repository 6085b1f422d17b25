package kernel

import "testing"

// These keep the FCB at 0 and the transfer area at 100h.
func TestFCBs(t *testing.T) {
	scripts{
		"read": `
			AH=1A DX=100
			AH=0F [1]='NONE    TXT' -> AL=FF
			AH=59 -> AX=2
			AH=0F [1]='A       TXT' -> AL=0 [0]="\x03" [C]=0 [E]=80 [10]=B [14]=1AE4 [16]=63CA
			AH=14 [E]=4 -> AL=0 [100]='hell' [20]="\x01"
			AH=14 -> AL=0 [100]='o wo'
			AH=24 -> [21]=2
			AH=14 -> AL=3 [100]="rld\x00"
			AH=14 -> AL=1
			AH=21 [21]=1 -> AL=0 [100]='o wo' [20]="\x01" [21]=1
			AH=27 CX=5 -> AL=3 CX=2 [100]="o world\x00" [21]=3
			AH=23 [21]=0 -> AL=0 [21]=3
			AH=23 [1]='NONE' -> AL=FF [21]=3
			AH=1A DX=FFFE
			AH=21 [21]=0 -> AL=2
			AX=1007 -> AL=0`,
		"write": `
			AH=1A DX=100
			AH=16 [0]="\x04NEW        " -> AL=0 D/NEW=''
			AH=15 [E]=2 [100]='abcd' -> AL=0 D/NEW='ab' [10]=2
			AH=22 [21]=2 -> AL=0 D/NEW="ab\x00\x00ab"
			AH=28 CX=2 [21]=1 -> AL=0 CX=2 [21]=3 D/NEW='ababcd'
			AH=28 CX=0 [21]=1 -> AL=0 D/NEW='ab'
			AH=15 [18]=7777 -> AL=1
			AH=16 [0]="\x09" -> AL=FF`,
		"find": `
			AH=1A DX=100
			AH=11 [1]='?       TXT' -> AL=0 [100]="\x03A       TXT\x20" [117]=63CA [119]=1AE4 [11D]=B
			AH=12 -> AL=0 [101]='B       TXT'
			AH=11 [1]='SUB        ' -> AL=FF
			AH=11 [0]="\xff\x00\x00\x00\x00\x00\x10\x00SUB        " -> AL=0 [100]="\xff" [107]="\x03SUB        \x10"
			AH=12 -> AL=FF`,
		"rename and delete": `
			AH=17 [1]='?       TXT' [11]='?X      OLD' -> AL=0 C/BX.OLD='b' C/DX.OLD='d' C/A.TXT=gone
			AH=13 -> AL=FF
			AH=13 [1]='????????OLD' -> AL=0 C/AX.OLD=gone C/DX.OLD=gone C/low.dat='low'`,
		"parse": `
			AX=2900 SI=' d:game.exe /x' -> AL=0 SI=200B [0]="\x04GAME    EXE"
			AX=290E SI='' -> AL=0 SI=2000 [0]="\x04GAME    EXE"
			AX=2908 SI='x' -> [0]="\x00X       EXE"
			AX=2900 SI='a*b.?' -> AL=1 [1]='A????????  '
			AX=2901 SI='; verylongname.text+' -> AL=0 SI=2013 [1]='VERYLONGTEX'
			AX=2900 SI=';x' -> SI=2000 [1]='           '
			AX=2900 SI='q:x' -> AL=FF`,
	}.run(t, someFiles)
}
