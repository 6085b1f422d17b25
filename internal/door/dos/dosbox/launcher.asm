; The launcher is the one program that DOSBox's autoexec runs. It proves itself
; to the server on COM1, loads the FOSSIL driver, runs the game, and leaves the
; errorlevel and the DOS screen in Y:\RESULT. Lintel appends the job to it.
;
;   nasm -f bin -o launcher.bin launcher.asm

        cpu     186
        org     100h

DATA    equ     3F8h                    ; COM1
IER     equ     DATA+1
LCR     equ     DATA+3
MCR     equ     DATA+4
LSR     equ     DATA+5
MSR     equ     DATA+6
DSR     equ     20h
DCD     equ     80h

ENDED   equ     1                       ; the states in result.go
NO_EXEC equ     2
NO_LINK equ     3

TOKEN_SIZE equ  16
STUB_CALL  equ  10                      ; where CONFIG.COM calls into the emulator

%macro  outb 2
        mov     dx, %1
        mov     al, %2
        out     dx, al
%endmacro

%macro  inb 1
        mov     dx, %1
        in      al, dx
%endmacro

%macro  hook 3                          ; vector, handler, place for the old one
        mov     ax, 3500h + %1
        int     21h
        mov     [%3], bx
        mov     [%3+2], es
        mov     ax, 2500h + %1
        mov     dx, %2
        int     21h
%endmacro

start:  cld
        mov     sp, stack_top
        mov     bx, (stack_top - $$ + 10Fh) / 16
        mov     ah, 4Ah                 ; leave the rest of memory to the game
        int     21h
        mov     ax, 3D82h               ; not inherited
        mov     dx, result_name
        int     21h
        mov     [result], ax

        mov     byte [state], NO_LINK
        call    link
        jc      finish
        mov     byte [state], 0
        call    copy_config
        hook    14h, on_bios, old_bios
        hook    21h, on_dos, old_dos
        hook    2Fh, on_multiplex, old_multiplex
        hook    08h, on_timer, old_timer
        call    alias_ports
        mov     ah, 0Eh                 ; in secure mode, DOSBox-X's shell changes no drive
        mov     dl, [job_drive]
        int     21h

        cmp     byte [job_fossil], 0
        je      .game
        mov     dx, fossil_name
        mov     si, no_tail
        call    exec
        jc      .failed
.game:  mov     dx, job_path
        mov     si, job_tail
        call    exec
        jc      .failed
        mov     ah, 4Dh
        int     21h
        cmp     byte [job_batch], 0
        je      .ended
        mov     al, [last_level]
.ended: mov     ah, ENDED
        jmp     .store
.failed:
        mov     ah, NO_EXEC
.store: mov     [code], al
        mov     [state], ah
        call    drain

; The hooks stay, so the launcher must too.
finish: mov     byte [in_timer], 1
        call    report
        mov     dx, (stack_top - $$ + 10Fh) / 16
        mov     ax, 3100h
        int     21h

; link raises DTR, on which DOSBox connects. The server sends one byte to ask
; for the token and one to accept it. Carry means that it did not.
link:   outb    LCR, 80h
        outb    DATA, 1                 ; 115200 bps
        outb    IER, 0
        outb    LCR, 03h                ; 8N1
        outb    MCR, 03h
        call    await_byte
        jc      .done
        mov     si, job_token
        mov     cx, TOKEN_SIZE
.next:  inb     LSR
        test    al, 20h
        jz      .next
        outb    DATA, [si]
        inc     si
        loop    .next
        call    await_byte
.done:  ret

await_byte:
        call    ticks
        mov     bx, ax
.poll:  inb     LSR
        test    al, 1
        jnz     .got
        call    ticks
        sub     ax, bx
        jns     .count
        sub     bx, 0B0h                ; midnight: the count fell from 1800B0h to 0
        jmp     .poll
.count: cmp     ax, 18 * 20
        jb      .poll
        stc
        ret
.got:   inb     DATA
        clc
        ret

ticks:  push    ds
        push    40h
        pop     ds
        mov     ax, [6Ch]
        pop     ds
        ret

; drain lets the game's last bytes leave. It reads input meanwhile, since a
; socket that is closed with input unread is reset.
drain:  sti
        cmp     byte [job_fossil], 0
        je      .uart
        inb     MSR
        test    al, DSR
        jz      .uart
        mov     ah, 08h                 ; FOSSIL: flush output
        xor     dx, dx
        int     14h
.uart:  outb    LCR, 03h
        outb    IER, 0
.busy:  mov     cx, 10000               ; a few milliseconds of an empty transmitter
.quiet: inb     DATA
        inb     LSR
        test    al, 40h
        jz      .busy
        loop    .quiet
        ret

; exec runs the program named at DX with the command tail at SI.
exec:   push    cs
        pop     es
        mov     [block.tail], si
        mov     [block.tail+2], cs
        mov     [block.fcb1+2], cs
        mov     [block.fcb2+2], cs
        inc     si
        mov     di, 5Ch
        mov     ax, 2901h
        int     21h
        mov     di, 6Ch
        mov     ax, 2901h
        int     21h
        mov     bx, block
        mov     ax, 4B00h
        int     21h
        mov     bx, cs                  ; DOS promises no register back
        mov     ds, bx
        mov     ss, bx
        mov     sp, stack_top - 2
        cld
        ret

; report writes the state, the code and the text screen.
report: mov     bx, [result]
        call    .rewind
        mov     ah, 40h
        mov     cx, 2
        mov     dx, state
        int     21h
        push    ds
        push    0B800h
        pop     ds
        mov     ah, 40h
        mov     cx, 80 * 25 * 2
        xor     dx, dx
        int     21h
        pop     ds
.rewind:                                ; seeking also makes DOSBox flush the file
        mov     ax, 4200h
        xor     cx, cx
        xor     dx, dx
        int     21h
        ret

; The shell always ends with 0, so a batch file's errorlevel is the one that
; stood just before the last program, the shell itself, ended.
on_dos: cmp     ah, 4Ch
        jne     as_msdos
        push    ax
        mov     ah, 4Dh
        pushf
        call    far [cs:old_dos]
        mov     [cs:last_level], al
        pop     ax
        jmp     to_dos

%include "msdos.asm"

on_bios:
        cmp     ah, 01h
        je      bios_write
        cmp     ah, 02h
        je      bios_read
        inc     byte [cs:in_bios]
        push    dx
        xor     dx, dx                  ; any port is the one line
        pushf
        call    far [cs:old_bios]
        pop     dx
        dec     byte [cs:in_bios]
        iret

; on_timer does nothing until the link has closed, which DSR shows. From then on
; it keeps the result up to date, for a game that has to be killed.
on_timer:
        cmp     byte [cs:in_timer], 0
        jne     .chain
        inc     byte [cs:in_timer]
        mov     [cs:game_stack], sp
        mov     [cs:game_stack+2], ss
        push    cs
        pop     ss
        mov     sp, timer_stack_top
        pusha
        push    ds
        push    es
        push    cs
        pop     ds
        call    watch
        pop     es
        pop     ds
        popa
        mov     ss, [cs:game_stack+2]
        mov     sp, [cs:game_stack]
        dec     byte [cs:in_timer]
.chain: jmp     far [cs:old_timer]

watch:  in      al, 20h                 ; reading MSR would cancel a waiting IRQ 4
        test    al, 10h
        jnz     .done
        inb     MSR
        test    al, DSR
        jnz     .done
        push    ax
        mov     ah, 51h
        int     21h
        pop     ax
        push    bx                      ; the game's PSP
        test    al, DCD
        jz      .report
        call    drop_carrier
.report:
        mov     bx, cs
        mov     ah, 50h
        int     21h
        call    report
        pop     bx
        mov     ah, 50h
        int     21h
.done:  ret

; DOSBox 0.74 lowers DSR when the link closes, but never DCD, which is what games
; watch. So the port is swapped for a dummy one, whose lines are all low, by
; calling the emulator as CONFIG.COM does. Later versions lower DCD themselves.
drop_carrier:
        cmp     word [config + 100h + STUB_CALL], 38FEh
        jne     .done
        cmp     byte [in_bios], 0       ; the emulator must not be using the old port,
        jne     .done
        mov     bx, 19                  ; nor have it open as a file
.handle:
        mov     ax, 4400h
        int     21h
        jc      .other
        and     dl, 8Fh                 ; a device, but not the console, NUL or the clock
        cmp     dl, 80h
        je      .done
.other: dec     bx
        jns     .handle

        inb     IER
        push    ax
        inb     MCR
        push    ax
        mov     bx, cs
        add     bx, (config - $$ + 100h) / 16
        mov     ah, 50h
        int     21h
        call    config + 100h + STUB_CALL
        call    alias_ports
        outb    LCR, 80h
        outb    DATA, 1
        outb    LCR, 03h
        outb    MCR, 18h                ; in loopback DCD follows OUT2: this
        outb    MCR, 10h                ; leaves "DCD has changed" for the game
        pop     ax
        outb    MCR, al
        pop     ax
        outb    IER, al
.done:  ret

; copy_config builds CONFIG.COM's process in advance: a game may leave no memory.
copy_config:
        xor     si, si
        mov     di, config
        mov     cx, 80h
        rep     movsb
        mov     si, config_tail
        mov     cx, config_tail.end - config_tail
        rep     movsb
        mov     ax, 3D00h
        mov     dx, config_name
        int     21h
        jc      .done
        mov     bx, ax
        mov     ah, 3Fh
        mov     cx, 32
        mov     dx, config + 100h
        int     21h
        mov     ah, 3Eh
        int     21h
        mov     byte [config + 100h + STUB_CALL + 4], 0C3h      ; ret
.done:  ret

result_name:    db      'Y:\RESULT', 0
fossil_name:    db      'Y:\FOSSIL.COM', 0
config_name:    db      'Z:\CONFIG.COM', 0
config_tail:    db      .end - $ - 3, ' -set serial serial1=dummy', 13, 0
.end:
no_tail:        db      0, 13

block:          dw      0
.tail:          dw      0, 0
.fcb1:          dw      5Ch, 0
.fcb2:          dw      6Ch, 0

state:          db      0
code:           db      0
last_level:     db      0
in_timer:       db      0
in_bios:        db      0
result:         dw      0
old_bios:       dd      0
old_dos:        dd      0
old_timer:      dd      0
game_stack:     dd      0

        align   16, db 0
config:         times 120h db 0

; The job, as machine.go lays it out.
job_token       equ     $
job_fossil      equ     job_token + TOKEN_SIZE
job_batch       equ     job_fossil + 1
job_drive       equ     job_batch + 1
job_path        equ     job_drive + 1
job_tail        equ     job_path + 80
timer_stack_top equ     job_tail + 128 + 256
stack_top       equ     timer_stack_top + 512
