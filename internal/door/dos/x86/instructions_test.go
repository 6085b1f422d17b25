package x86

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

// A program runs until it halts or calls the host, as every interrupt's handler does.
// Then each word of want must be among the facts.
type program struct{ source, want string }

func facts(c *CPU, stop Stop) []string {
	var all []string
	for n, name := range strings.Fields("ax cx dx bx sp bp si di") {
		all = append(all, fmt.Sprintf("%s=%X", name, c.R[n]))
	}
	for n, name := range strings.Fields("es cs ss ds fs gs") {
		all = append(all, fmt.Sprintf("%s=%X", name, c.Seg(n)))
	}
	for n, name := range "C.P.A.ZSTIDO" {
		if name != '.' {
			all = append(all, fmt.Sprintf("%c%d", name, c.Flags()>>n&1))
		}
	}
	if stop.Reason == HostCall {
		from := c.cells.word(c.bases[SS] + c.R[SP]&0xFFFF)
		all = append(all, fmt.Sprintf("int=%d", stop.Call), fmt.Sprintf("from=%X", from))
	}
	return all
}

func check(t *testing.T, programs []program) {
	for _, p := range programs {
		code := assemble(t, p.source)
		c, _ := load(code)
		// The second run finds its instructions in the cache, and so takes the fast way.
		for range 2 {
			_, stop := c.Run(100_000)
			got := facts(c, stop)
			if stop.Reason != Halted && !strings.Contains(p.want, "int=") {
				t.Errorf("%s\nstopped with %+v", p.source, stop)
			}
			for want := range strings.FieldsSeq(p.want) {
				if !slices.Contains(got, want) {
					t.Errorf("%s\nwant %s in %v", p.source, want, got)
				}
			}
			reload(c, code)
		}
	}
}

func TestArithmetic(t *testing.T) {
	check(t, []program{
		{"mov al,7Fh | add al,1", "ax=80 O1 S1 A1 C0 Z0 P0"},
		{"mov ax,0FFFFh | add ax,1", "ax=0 O0 S0 A1 C1 Z1 P1"},
		{"mov eax,7FFFFFFFh | stc | adc eax,0", "ax=80000000 O1 S1 C0 Z0 P1"},
		{"mov eax,10000h | sub eax,0", "Z0 S0"},
		{"mov ebx,5 | stc | sbb ebx,5", "bx=FFFFFFFF C1 O0 S1"},
		{"mov ecx,80000000h | cmp ecx,1", "cx=80000000 O1 C0 S0"},
		{"mov eax,12345678h | add ax,-1 | xor ah,0FFh", "ax=1234A977 C0 S1"},
		{"mov word [0],0F0h | or word [0],0Fh | and byte [0],3Ch | mov dx,[0] | test dl,3", "dx=3C Z1"},
		{"stc | mov ax,7FFFh | inc ax", "ax=8000 C1 O1"},
		{"dec ebx", "bx=FFFFFFFF C0 S1 A1"},
		{"mov ax,1 | neg ax | not ebx", "ax=FFFF C1 bx=FFFFFFFF"},
		{"mov ax,1 | mov bx,2 | xadd ax,bx", "ax=3 bx=1"},
		{"mov cx,7 | cmpxchg bx,cx | cmpxchg bx,dx", "bx=7 ax=7 Z0"},
	})
}

func TestMultiplyAndDivide(t *testing.T) {
	check(t, []program{
		{"mov al,16 | mul al", "ax=100 C1 O1"},
		{"mov ax,-2 | mov bx,3 | imul bx", "ax=FFFA dx=FFFF C0 O0"},
		{"mov eax,-1 | mul eax", "ax=1 dx=FFFFFFFE C1"},
		{"mov bx,4000h | imul cx,bx,2", "cx=8000 O1"},
		{"mov ebx,-3 | imul ebx,ebx", "bx=9 O0"},
		{"mov dx,1 | mov ax,1 | mov cx,2 | div cx", "ax=8000 dx=1"},
		{"mov eax,-7 | cdq | mov ecx,2 | idiv ecx", "ax=FFFFFFFD dx=FFFFFFFF"},
		{"mov ax,-256 | mov cl,2 | idiv cl", "ax=80"},
		{"div cx", "int=0 from=100"},
		{"mov dx,2 | div dx", "int=0 from=103 dx=2"},
		{"mov dx,8000h | dec cx | idiv cx", "int=0"},
		{"mov edx,80000000h | dec ecx | idiv ecx", "int=0"},
	})
}

func TestDecimalAdjustments(t *testing.T) {
	check(t, []program{
		{"mov al,79h | add al,35h | daa", "ax=14 C1 A1"},
		{"mov al,35h | sub al,47h | das", "ax=88 C1"},
		{"mov al,9 | add al,8 | aaa", "ax=107 C1"},
		{"mov ax,102h | sub al,5 | aas", "ax=7 C1"},
		{"mov al,63 | aam", "ax=603"},
		{"mov ax,603h | aad 16", "ax=63"},
		{"aam 0", "int=0 from=100"},
	})
}

func TestShiftsAndBits(t *testing.T) {
	check(t, []program{
		{"mov ax,0C001h | shl ax,1", "ax=8002 C1 O0 S1"},
		{"mov al,81h | shr al,1", "ax=40 C1 O1"},
		{"mov eax,80000010h | sar eax,5", "ax=FC000000 C1"},
		{"mov ax,1 | stc | mov cl,32 | shl ax,cl", "ax=1 C1"},
		{"mov ax,1234h | rol ax,4 | mov ebx,1 | ror ebx,1", "ax=2341 bx=80000000 C1 O1"},
		{"mov al,80h | rcl al,2 | stc | rcr ebx,2", "ax=1 bx=40000000 C0"},
		{"mov ax,1234h | mov bx,0ABCDh | shld ax,bx,4", "ax=234A C1"},
		{"mov eax,18h | mov ebx,0Fh | mov cl,4 | shrd eax,ebx,cl", "ax=F0000001 C1 S1"},
		{"shld eax,ebx,0 | bts eax,33 | btc eax,31 | btr eax,1", "ax=80000000 C1"},
		{"mov ax,-1 | bts [10h],ax | mov bx,[0Eh] | mov ecx,41 | bts [10h],ecx | mov dx,[14h]", "bx=8000 dx=200"},
		{"mov eax,100100h | bsf ebx,eax | bsr ecx,eax", "bx=8 cx=14 Z0"},
		{"mov bx,7 | bsf bx,ax", "bx=7 Z1"},
		{"mov eax,12345678h | bswap eax", "ax=78563412"},
		{"cmp ax,1 | setb bl | setg bh | setl cl", "bx=1 cx=1"},
	})
}

func TestMovesAndAddresses(t *testing.T) {
	check(t, []program{
		{"mov bl,80h | movsx eax,bl | movzx ecx,ax | movsx dx,bl", "ax=FFFFFF80 cx=FF80 dx=FF80"},
		{"mov al,80h | cbw | cwd | cwde", "ax=FFFFFF80 dx=FFFF"},
		{"mov bx,0FFFFh | mov si,3 | lea ax,[bx+si-1]", "ax=1"},
		{"mov ebx,10h | mov ecx,10000h | lea eax,[ebx+ecx*8+1] | lea edx,[nosplit ecx*4]", "ax=80011 dx=40000"},
		{"push 2000h | pop ss | push 7 | mov bp,sp | mov ax,[bp] | mov bx,[esp] | mov cx,[ds:bp]", "ax=7 bx=7 cx=2000"},
		{"push 2000h | pop fs | mov ax,2001h | mov gs,ax | mov byte [fs:10h],5 | mov bl,[gs:0]", "bx=5 fs=2000"},
		{"mov dword [0],12345678h | les ax,[0] | lfs bx,[0] | lss sp,[0]", "ax=5678 es=1234 fs=1234 ss=1234 sp=5678"},
		{"mov bx,200h | mov byte [205h],9 | mov al,5 | xlatb | xchg ax,bx | xchg bh,bl", "ax=200 bx=900"},
		{"mov ah,0D5h | sahf | mov ah,0 | lahf | salc", "ax=D7FF S1 Z1 A1 P1 C1"},
		{"mov dx,1234h | in eax,dx | mov ebx,eax | in al,60h", "bx=37363534 ax=37363560"},
	})
}

func TestStackAndJumps(t *testing.T) {
	check(t, []program{
		{"push sp | pop ax | push dword -1 | pop ebx", "ax=FFF0 bx=FFFFFFFF sp=FFF0"},
		{"mov edi,12345678h | pushad | xor edi,edi | mov bx,sp | mov ax,[bx+12] | mov [0],ax | popad | mov ax,[0]", "di=12345678 ax=FFF0 sp=FFF0"},
		{"mov bp,7 | enter 6,0 | mov ax,sp | leave", "ax=FFE8 bp=7 sp=FFF0"},
		{"mov bp,200h | mov word [1FEh],0AAh | enter 4,2 | mov ax,[bp] | mov bx,[bp-2] | mov cx,[bp-4]", "ax=200 bx=AA cx=FFEE bp=FFEE sp=FFE6"},
		{"push ax | call f | hlt | f: inc ax | ret 2", "ax=1 sp=FFF0"},
		{"call 1001h:f-10h | hlt | f: mov ax,cs | retf", "ax=1001 cs=1000 sp=FFF0"},
		{"call dword 1000h:f | hlt | f: mov ax,sp | o32 retf", "ax=FFE8 sp=FFF0"},
		{"mov cx,5 | l: inc ax | loop l | jcxz e | inc ax | e:", "ax=5"},
		{"mov ecx,10000h | jecxz e | a32 loop e | inc ax | e:", "ax=0 cx=FFFF"},
		{"mov cx,9 | l: inc ax | cmp ax,3 | loopne l", "cx=6"},
		{"cmp ax,1 | jl near e | inc ax | e:", "ax=0"},
		{"mov byte [0],0F4h | jmp 0FFF0h | times 0FFF0h-100h-($-$$) nop | inc ax | jmp short $+15", "ax=1"},
	})
}

func TestStrings(t *testing.T) {
	check(t, []program{
		{"mov di,200h | mov eax,4030201h | mov cx,3 | rep stosd | mov ebx,[20Ah]", "bx=403 di=20C cx=0"},
		{"mov byte [200h],7 | mov si,200h | mov di,201h | mov cx,9 | rep movsb | mov ax,[209h]", "ax=7 si=209"},
		{"mov word [202h],7 | std | mov si,202h | mov di,302h | mov cx,2 | rep movsw | mov ax,[302h]", "ax=7 di=2FE"},
		{"mov dword [200h],4030201h | std | mov si,203h | mov di,204h | mov cx,4 | rep movsb | mov eax,[201h]", "ax=4030201 si=1FF di=200"},
		{"mov byte [209h],7 | std | mov si,209h | mov di,208h | mov cx,9 | rep movsb | mov ax,[200h]", "ax=707"},
		{"std | mov ax,102h | mov di,204h | mov cx,3 | rep stosw | mov ebx,[1FEh] | mov edx,[204h]", "bx=1020000 dx=102 di=1FE"},
		{"mov byte [203h],1 | mov si,200h | mov di,300h | mov cx,9 | repe cmpsb", "cx=5 si=204 Z0 C0"},
		{"mov byte [203h],1 | mov al,1 | mov di,200h | dec cx | repne scasb", "cx=FFFB di=204 Z1"},
		{"dec di | mov al,5 | mov cx,2 | rep stosb | mov bl,[0]", "bx=5 di=1"},
		{"rep lodsb", "si=0"},
		{"mov dx,60h | mov di,200h | mov cx,2 | rep insb | mov ax,[200h]", "ax=6060"},
		{"mov di,0FFFDh | mov cx,5 | rep stosw", "int=13 from=106 cx=4 di=FFFF"},
	})
}

func TestExceptions(t *testing.T) {
	check(t, []program{
		{"sti | int 21h", "int=33 from=103 I0 sp=FFEA"},
		{"int3", "int=3 from=101"},
		{"into | mov al,7Fh | inc al | into", "int=4 from=106"},
		{"bound ax,[0] | inc ax | bound ax,[0]", "int=5 from=105"},
		{"cpuid", "int=6 from=100"},
		{"db 2Eh,8Eh,0C8h", "int=6 from=100"},
		{"lock inc word [0] | db 0F0h | inc ax", "int=6 from=105"},
		{"mov ax,4 | lmsw ax | fld1", "int=7"},
		{"dec bp | mov ax,[bp]", "int=12 from=101"},
		{"mov al,[0FFFFh] | mov ax,[0FFFFh]", "int=13 from=103"},
		{"mov ebx,10000h | mov al,[ebx]", "int=13"},
		{"pop word [0FFFFh]", "int=13 sp=FFEA"},
		{"jmp dword 10000h", "int=13 from=100"},
		{"times 15 db 26h | nop", "int=13 from=100"},
		{"mov byte [0FFFFh],0B0h | jmp 0FFFFh", "int=13 from=FFFF"},
	})
}

func TestSingleStep(t *testing.T) {
	check(t, []program{
		{"push 100h | popf | inc ax | inc ax", "int=1 from=105 ax=1 T0"},
		{"push ss | push 100h | popf | pop ss | inc ax | inc ax", "int=1 ax=1"},
		{"mov cx,3 | push 100h | popf | rep stosb", "int=1 from=107 cx=2"},
		{"push 100h | popf | int 21h", "int=33"},
	})
}

func TestItIdentifiesAsA386(t *testing.T) {
	check(t, []program{
		{"push dword 24F000h | popfd | pushfd | pop eax", "ax=7002"},
		{"smsw ax | mov ebx,cr0 | sidt [0] | mov cx,[0]", "ax=10 bx=10 cx=3FF"},
	})
}

func TestCoprocessor(t *testing.T) {
	check(t, []program{
		{"mov word [0],6 | fild word [0] | fimul word [0] | fistp dword [2] | wait | mov ebx,[2]", "bx=24"},
		{"fld1 | fnstsw ax", "ax=3800"},
		{"fld qword [0FFFCh]", "int=13"},
	})
}

func TestCodeThatChangesItself(t *testing.T) {
	check(t, []program{
		{"mov cx,4 | l: xor byte [n],8 | n: inc ax | add bx,ax | loop l", "ax=0 bx=FFFE"},
		{"mov cx,100 | l: mov [n+1],cx | n: add ax,strict word 0 | loop l", "ax=13BA"},
		{"mov cx,3 | l: mov [n+5],ecx | n: add dword [0],strict dword 0 | loop l | mov ax,[0]", "ax=6"},
		{"mov cx,2 | l: inc ax | inc ax | mov word [l],09B3h | loop l", "ax=2 bx=9"},
		{"mov di,n | mov al,43h | mov cx,4 | n: rep stosb | nop | nop", "bx=2 cx=0"},
		{"call f | mov di,f | mov al,43h | mov cx,2 | rep stosb | call f | hlt | f: nop | nop | ret", "bx=2"},
		{"call f | push 1010h | pop es | mov byte [es:f-100h],43h | call f | hlt | f: nop | ret", "bx=1"},
	})
}
