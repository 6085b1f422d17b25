; A loop of mixed instructions, like compiled code. As a COM program it runs
; ROUNDS times 65536 passes and ends.
%ifndef ROUNDS
%define ROUNDS 65535
%endif
        org 100h
        mov word [rounds], ROUNDS
pass:   mov si, table
        mov di, table + 64
        mov cx, 4
.item:  lodsw
        add ax, bx
        xor ax, [seed]
        rol ax, 1
        stosw
        add [total], ax
        adc dx, 0
        loop .item
        push dx
        push bx
        call random
        mov bx, ax
        and bx, 3Eh
        mov [table + bx], ax
        cmp bl, 40h
        jae .skip
        inc byte [count]
.skip:  mov cx, 8
        rep movsw
        dec word [passes]
        jnz pass
        dec word [rounds]
        jnz pass
        int 20h

random: push bp
        mov bp, sp
        mov ax, 25173
        mul word [seed]
        add ax, 13849
        mov [seed], ax
        mov cl, 3
        shr ax, cl
        sub ax, [bp + 4]
        test ax, ax
        jz .done
        or ax, [bp + 6]
.done:  pop bp
        ret 4

seed:   dw 1
total:  dw 0
passes: dw 0
rounds: dw 0
count:  db 0
        align 2
table:  times 128 db 0
