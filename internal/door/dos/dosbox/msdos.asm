; What games ask of MS-DOS, SHARE and the BIOS, and DOSBox refuses. The launcher
; includes this file, and its INT 14h and INT 21h hooks lead here.

INVALID_FUNCTION equ 1
READ_WRITE       equ 2                  ; access codes
NO_DATES         equ 4

%macro  call_dos 0
        pushf
        call    far [cs:old_dos]
%endmacro

; Access code 4 is meant for reading, but LORD's set-up writes through it too.
; So the file is opened for both, or for reading if it cannot be written.
%macro  open_file 1                     ; the register that holds the mode
        push    ax
        mov     al, %1
        and     al, 7
        cmp     al, NO_DATES
        pop     ax
        jne     to_dos
        push    bx
        push    ax
        xor     %1, NO_DATES ^ READ_WRITE
        call_dos
        jnc     %%done
        pop     ax
        push    ax
        and     %1, ~(NO_DATES | READ_WRITE)
        call_dos
%%done: pop     bx                      ; the old AX
        pop     bx
        jmp     return_carry
%endmacro

as_msdos:
        cmp     ah, 3Dh
        je      open
        cmp     ax, 6C00h
        je      open_extended
        cmp     ax, 5C00h
        je      lock_region
        cmp     ax, 5C01h
        je      lock_region
to_dos: jmp     far [cs:old_dos]

open:   open_file al

open_extended:
        open_file bl

; A DOSBox that has locks gives its own answer. In one that has none, no other
; program can hold the region, so any open handle gets it.
lock_region:
        call_dos
        jnc     return_carry
        cmp     ax, INVALID_FUNCTION
        stc
        jne     return_carry
        push    dx
        mov     ax, 4400h               ; fails only for a handle that is not open
        call_dos
        pop     dx

; return_carry ends the interrupt with the caller's flags, but for carry.
return_carry:
        push    bp
        mov     bp, sp
        rcr     byte [bp+6], 1          ; these two move carry into bit 0
        rol     byte [bp+6], 1
        pop     bp
        iret

on_multiplex:
        cmp     ax, 1000h               ; is SHARE loaded?
        jne     .chain
        mov     al, 0FFh
        iret
.chain: jmp     far [cs:old_multiplex]

; DOSBox 0.74's BIOS reports a time-out for a byte that it could have moved.
bios_write:
        push    dx
        mov     ah, al
.busy:  inb     LSR
        test    al, 20h
        jz      .busy
        xchg    al, ah
        mov     dx, DATA
        out     dx, al
        pop     dx
        iret

bios_read:
        sti
        push    bx
        push    cx
        push    dx
        mov     cx, 18                  ; a second
.tick:  call    ticks
        mov     bx, ax
.poll:  inb     LSR
        test    al, 1
        jnz     .got
        call    ticks
        cmp     ax, bx
        je      .poll
        loop    .tick
        mov     ax, 8000h
        jmp     .done
.got:   inb     DATA
        xor     ah, ah
.done:  pop     dx
        pop     cx
        pop     bx
        iret

; There is one line, so the BIOS lists its address for COM2 to COM4 as well.
alias_ports:
        push    es
        push    40h
        pop     es
        mov     word [es:2], DATA
        mov     word [es:4], DATA
        mov     word [es:6], DATA
        pop     es
        ret

old_multiplex:  dd      0
