; The benchmark's DOS door. It sends ">" and then obeys keys until carrier drops:
;   A to Z  compute 1, 2, 4 and so on units, then send four letters of checksum
;   others  are echoed
; It uses FOSSIL calls, or with -DUART polls the UART. PASSES is defined by the benchmark.

        cpu     186
        org     100h

        cld
%ifndef UART
        mov     ah, 04h
        xor     bx, bx
        xor     dx, dx
        int     14h
%endif
        mov     al, '>'
echo:   call    put
obey:   call    get
        cmp     al, 'A'
        jb      echo
        cmp     al, 'Z'
        ja      echo
        sub     al, 'A'
        mov     cl, al
        mov     ax, 1
        shl     ax, cl
        mov     [units], ax
.unit:  call    unit
        dec     word [units]
        jnz     .unit
        mov     cx, 4
.digit: rol     bp, 4
        mov     ax, bp
        and     al, 0Fh
        add     al, 'a'
        call    put
        loop    .digit
        jmp     obey

; unit leaves the same checksum in BP every time. Each pass takes 31 instructions,
; whichever way it branches, of the kinds that a 16-bit compiler writes.
unit:   mov     di, table
        mov     cx, 256
        xor     ax, ax
        rep stosw
        xor     bp, bp
        mov     word [seed], 1
        mov     cx, PASSES
.pass:  push    cx
        push    word [seed]
        call    random                  ; which takes 8
        mov     [seed], ax
        mov     bl, ah
        xor     bh, bh
        shl     bx, 1
        add     [table+bx], ax
        lea     si, [table+bx]
        lodsw
        xor     dx, dx
        mov     cx, 97
        div     cx
        cmp     dx, 48
        jb      .low
        sub     bp, ax
        jmp     .join
.low:   adc     bp, dx
        not     bp
.join:  mov     di, spare
        stosb
        rol     bp, 1
        xor     bp, ax
        pop     cx
        loop    .pass
        ret

random: push    bp
        mov     bp, sp
        mov     ax, 25173
        mul     word [bp+4]
        add     ax, 13849
        xchg    al, ah
        pop     bp
        ret     2

%ifdef UART
put:    push    ax
        mov     dx, 3FDh
.wait:  in      al, dx
        test    al, 20h
        jz      .wait
        pop     ax
        mov     dx, 3F8h
        out     dx, al
        ret

get:    mov     dx, 3FEh
        in      al, dx
        test    al, 80h
        jz      lost
        mov     dx, 3FDh
        in      al, dx
        test    al, 1
        jz      get
        mov     dx, 3F8h
        in      al, dx
        ret
%else
put:    mov     ah, 01h
        xor     dx, dx
        int     14h
        ret

get:    mov     ah, 03h
        xor     dx, dx
        int     14h
        test    al, 80h
        jz      lost
        test    ah, 1
        jz      get
        mov     ah, 02h
        int     14h
        ret
%endif

lost:   mov     ax, 4C00h
        int     21h

; The data lies a page from the code, as a compiler's does.
units   equ     2000h
seed    equ     units + 2
spare   equ     seed + 2
table   equ     spare + 2
