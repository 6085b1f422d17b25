; A test door. It greets the caller from D:\DOOR.SYS, shows its arguments, and obeys keys:
;   S  send all 256 byte values       R  read 256 bytes into C:\GOTn.BIN
;   Q  say a long goodbye, exit 7     others are echoed between < and >
; When carrier drops it writes the caller's name to C:\SAVEn.DAT and exits 3.
;
; It uses only FOSSIL calls; with -DUART it polls the UART; with -DIRQ as well,
; it learns of a lost carrier from the modem status interrupt alone.

        org     100h

        mov     ax, 3D00h
        mov     dx, dropfile
        int     21h
        mov     bx, ax
        mov     ah, 3Fh
        mov     cx, 2000
        mov     dx, text
        int     21h
        mov     ah, 09h
        mov     dx, console
        int     21h
        call    init

        mov     si, hello
        call    puts
        mov     cx, 10
        call    line
        mov     [name], si
        call    puts
        mov     si, on_node
        call    puts
        mov     cx, 4
        call    line
        mov     al, [si]
        mov     [got+6], al
        mov     [save+7], al
        call    puts
        mov     al, '['
        call    put
        mov     si, 81h
        call    puts
        mov     al, ']'
        call    put

obey:   call    get
        cmp     al, 'S'
        je      send
        cmp     al, 'R'
        je      receive
        cmp     al, 'Q'
        je      quit
        push    ax
        mov     al, '<'
        call    put
        pop     ax
        call    put
        mov     al, '>'
        call    put
        jmp     obey

send:   xor     al, al
.next:  call    put
        inc     al
        jnz     .next
        jmp     obey

receive:
        mov     di, bytes
.next:  call    get
        stosb
        cmp     di, bytes + 256
        jb      .next
        mov     dx, got
        mov     si, bytes
        mov     di, 256
        call    write
        mov     si, stored
        call    puts
        jmp     obey

quit:   mov     cx, 1000
        mov     al, '.'
.next:  call    put
        loop    .next
        mov     si, goodbye
        call    puts
        mov     ax, 4C07h
        int     21h

lost:   mov     si, goodbye             ; games talk on to a dead line
        call    puts
        mov     si, [name]
        mov     bx, -1
.len:   inc     bx
        cmp     byte [si+bx], 13
        jne     .len
        mov     di, bx
        mov     dx, save
        call    write
        mov     ax, 4C03h
        int     21h

; write stores DI bytes from SI in the file named at DX.
write:  mov     ah, 3Ch
        xor     cx, cx
        int     21h
        mov     bx, ax
        mov     ah, 40h
        mov     cx, di
        mov     dx, si
        int     21h
        mov     ah, 3Eh
        int     21h
        ret

; line points SI at line CX of the dropfile.
line:   mov     si, text
        dec     cx
.skip:  lodsb
        cmp     al, 10
        jne     .skip
        loop    .skip
        ret

puts:   lodsb
        cmp     al, 13
        je      .done
        call    put
        jmp     puts
.done:  ret

%ifdef UART
init:   mov     dx, 3FAh                ; empty the FIFOs, as games do
        mov     al, 07h
        out     dx, al
        mov     dx, 3F8h
        in      al, dx
%ifdef IRQ
        mov     ax, 250Ch
        mov     dx, on_irq
        int     21h
        mov     dx, 3FEh
        in      al, dx
        mov     [status], al
        mov     dx, 3FCh
        mov     al, 0Bh
        out     dx, al
        mov     dx, 3F9h
        mov     al, 08h
        out     dx, al
        in      al, 21h
        and     al, ~10h
        out     21h, al
        ret

on_irq: push    ax
        push    dx
        mov     dx, 3FEh
        in      al, dx
        mov     [cs:status], al
        mov     al, 20h
        out     20h, al
        pop     dx
        pop     ax
        iret
status: db      0
%else
        ret
%endif

put:    push    ax
        mov     dx, 3FDh
.wait:  in      al, dx
        test    al, 20h
        jz      .wait
        pop     ax
        mov     dx, 3F8h
        out     dx, al
        ret

get:
%ifdef IRQ
        mov     al, [status]
%else
        mov     dx, 3FEh
        in      al, dx
%endif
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
init:   mov     ah, 04h
        xor     bx, bx
        xor     dx, dx
        int     14h
        cmp     ax, 1954h
        je      .done
        mov     ax, 4C63h
        int     21h
.done:  ret

put:    push    ax
        mov     ah, 01h
        xor     dx, dx
        int     14h
        pop     ax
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

dropfile:       db      'D:\DOOR.SYS', 0
got:            db      'C:\GOTn.BIN', 0
save:           db      'C:\SAVEn.DAT', 0
console:        db      'For the sysop only', 13, 10, '$'
hello:          db      'Hello ', 13
on_node:        db      ' on node ', 13
stored:         db      'Stored', 13
goodbye:        db      'Goodbye', 13
name:           dw      0
bytes           equ     $
text            equ     bytes + 256
