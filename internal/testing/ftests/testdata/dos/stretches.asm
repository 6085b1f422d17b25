; Runs generated stretches of instructions, and prints a line after each: the
; registers, a checksum of the flags along the way, and a checksum of memory.
; No segment's value is shown, since each DOS loads a program where it likes.
        cpu 586                         ; NASM counts SALC as later than it is
        org 100h
        jmp start
%include "print.inc"

WINDOW  equ 400                         ; the bytes from DS:0 that stretches use
STATUS  equ 0CD5h                       ; the arithmetic flags and the direction

%macro begin 1
stretch%1:
        mov eax, %1
        call fill
%endmacro

; Clears the flags that are undefined, and adds the others to their checksum.
%macro note 1
        push word STATUS & ~%1
        call noteFlags
%endmacro

; Goes on after the instruction even if it raises an exception.
%macro mayFault 1
        mov word [cs:resume], %%after
        %1
%%after:
%endmacro

resume: dw 0
flagSum: dw 0

fault:  push bp
        mov bp, sp
        push ax
        mov ax, [cs:resume]
        xchg ax, [bp+2]
        add [cs:flagSum], ax            ; where the exception said that it happened
        pop ax
        pop bp
        iret

noteFlags:
        pushf
        push bp
        mov bp, sp
        push ax
        mov ax, [bp+6]
        and [bp+2], ax
        imul ax, [cs:flagSum], 31
        add ax, [bp+2]
        mov [cs:flagSum], ax
        pop ax
        pop bp
        popf
        ret 2

; Fills memory, the registers and the flags from the seed in EAX.
fill:   cli
        xor bx, bx
.next:  imul eax, 1664525
        add eax, 1013904223
        ror eax, 13
        mov [bx], eax
        add bx, 4
        cmp bx, WINDOW
        jb .next
        mov word [cs:flagSum], 0
        and ax, STATUS
        push ax
        mov eax, [0]
        mov ecx, [4]
        mov edx, [8]
        mov ebx, [12]
        mov ebp, [16]
        mov esi, [20]
        mov edi, [24]
        popf
        ret

%macro printRegisters 1-*
%rep %0
%defstr %%name %1
        print %%name, "="
        push %1
        call printDword
%rotate 1
%endrep
%endmacro

printDword:
        push bp
        mov bp, sp
        push word [bp+6]
        call printWord
        push word [bp+4]
        call printWord
        print " "
        pop bp
        ret 4

report: note 0
        cld
        printRegisters eax, ecx, edx, ebx, ebp, esi, edi
        print "flags="
        push word [cs:flagSum]
        call printWord
        xor ebx, ebx
        movzx eax, sp
.sum:   imul eax, 16777619
        xor al, [bx]
        inc bx
        cmp bx, WINDOW
        jb .sum
        print " memory="
        push eax
        call printDword
        jmp endLine

start:  mov dx, fault
        mov ax, 2500h
        int 21h
        mov ax, 2504h
        int 21h
        fninit
        ; The data segments are 16 bytes apart, so that a wrong one shows.
        mov ax, cs
        add ax, 1000h
        mov ds, ax
        inc ax
        mov es, ax
        inc ax
        mov fs, ax
        inc ax
        mov gs, ax
        inc ax
        mov ss, ax
        mov sp, 1000h
%include "generated.inc"
        jmp finish
        times -($ - $$ > 0FE00h) db 0   ; an error if this is too long for a .COM file
