; A FOSSIL driver for COM1, after FSC-0015 revision 5. See docs/authors/fossil.md.
; This file installs it and takes its interrupts.

        cpu 8086
        org 100h

SIGNATURE       equ 1954h
REVISION        equ 5
LAST_FUNCTION   equ 1Bh
LOCAL_PORT      equ 0FFh                ; the standard's port that does nothing
FIRST_APP       equ 80h
APPS            equ 40h
TICKERS         equ 8

IN_SIZE         equ 4096                ; both sizes are powers of two
OUT_SIZE        equ 1024

; The caller's registers, as the dispatcher stacks them.
%define RET_AX  word [bp]
%define RET_BX  word [bp+2]
%define RET_DX  word [bp+6]

%macro save 1-*
%rep %0
        push %1
%rotate 1
%endrep
%endmacro

; Takes the same list as save.
%macro restore 1-*
%rep %0
%rotate -1
        pop %1
%endrep
%endmacro

; DOSBox delivers an interrupt between STI and HLT, which a real processor
; does not. Stepping over the HLT keeps that wake-up from being missed.
%macro cancel_halt 0
        save bp, ax
        mov bp, sp
        mov ax, cs
        cmp [bp+6], ax
        jne %%elsewhere
        cmp word [bp+4], doze.halt
        jne %%elsewhere
        inc word [bp+4]
%%elsewhere:
        restore bp, ax
%endmacro

        jmp install

; Functions start with DS = CS, interrupts off and the caller's other
; registers, except SI and BP. They may change any but BP.
int14:  jmp short .dispatch
        times 6 - ($ - int14) db 0
        dw SIGNATURE
        db LAST_FUNCTION
.dispatch:
        cmp ah, FIRST_APP
        jae .application
        save es, ds, bp, di, si, dx, cx, bx, ax
        mov bp, sp
        push cs
        pop ds
        cld
        mov si, install_app
        cmp ah, 7Eh
        je .call
        mov si, remove_app
        ja .call
        cmp ah, LAST_FUNCTION
        ja .return
        xchg al, ah
        mov si, ax
        xchg al, ah
        and si, 0FFh
        shl si, 1
        shl si, 1
        cmp word [functions+si+2], ON_PORT
        mov si, [functions+si]
        jne .call
        cmp dl, LOCAL_PORT              ; any other number means the one line
        je .local
        call take_port
.call:  call si
.return:
        restore es, ds, bp, di, si, dx, cx, bx, ax
        iret
.local: cmp si, initialise
        jne .return
        call identify
        jmp .return
.chain: jmp far [cs:old14]

.application:
        cmp ah, FIRST_APP + APPS
        jae .chain
        save si, ax
        mov al, ah
        call app_slot
        mov ax, [cs:si]
        mov [cs:app_entry], ax
        mov ax, [cs:si+2]
        mov [cs:app_entry+2], ax
        test ax, ax
        restore si, ax
        jz .chain
        call far [cs:app_entry]
        iret

uart_interrupt:
        cancel_halt
        save ax, dx, ds
        push cs
        pop ds
.again: call service
        mov dx, IIR
        in al, dx
        test al, IIR_NONE
        jz .again
        mov al, PIC_EOI
        out PIC_COMMAND, al
        restore ax, dx, ds
        iret

timer_interrupt:
        cancel_halt
        pushf
        call far [cs:old08]
        save ax, bx, cx, dx, si, di, bp, ds, es
        push cs
        pop ds
        mov byte [idleness], 0
        call trickle
        cmp byte [watchdog], 0
        je .tickers
        call carrier
        jz reboot
.tickers:
        mov si, tickers
.next:  cmp word [cs:si+2], 0
        je .unused
        push si
        call far [cs:si]
        pop si
.unused:
        add si, 4
        cmp si, tickers + TICKERS * 4
        jb .next
        restore ax, bx, cx, dx, si, di, bp, ds, es
        iret

; Door kits give up their time slice in the manner of DOS, Windows or DESQview.
dos_idle:
        call time_slice
        jmp far [cs:old28]

multiplex:
        cmp ax, 1680h
        jne .chain
        call time_slice
        mov al, 0
        iret
.chain: jmp far [cs:old2F]

system_services:
        pushf
        cmp ax, 1000h
        jne .chain
        popf
        call time_slice
        iret
.chain: popf
        jmp far [cs:old15]

; A door that drives the UART itself may be polling it, and must not be halted.
time_slice:
        save ax, ds
        push cs
        pop ds
        cmp byte [port_taken], 0
        je .done
        mov al, SLICE_WEIGHT
        call note_idle
.done:  restore ax, ds
        ret

%include "line.asm"
%include "functions.asm"

old08:  dd 0
old14:  dd 0
old15:  dd 0
old28:  dd 0
old2F:  dd 0
app_entry: dd 0
tickers: times TICKERS dd 0
apps:   times APPS dd 0

; The buffers lie over the installer, which has finished before they are used.
in_buffer       equ $
out_buffer      equ in_buffer + IN_SIZE
RESIDENT_BYTES  equ 100h + ($ - $$) + IN_SIZE + OUT_SIZE

%macro hook 3                           ; interrupt, handler, old handler
        mov ax, 3500h + %1
        int 21h
        mov [%3], bx
        mov [%3+2], es
        mov ax, 2500h + %1
        mov dx, %2
        int 21h
%endmacro

install:
        mov ax, 3514h
        int 21h
        cmp word [es:bx+6], SIGNATURE
        jne .absent
        mov ax, 4C00h
        int 21h
.absent:
        cli
        call set_speed
        sti
        hook 08h, timer_interrupt, old08
        hook 14h, int14, old14
        hook 15h, system_services, old15
        hook 28h, dos_idle, old28
        hook 2Fh, multiplex, old2F
        mov ax, 3100h
        mov dx, (RESIDENT_BYTES + 15) / 16
        int 21h
