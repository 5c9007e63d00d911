// The optional package has no types of its own. Core knows its shape.
declare module 'kerberos' {}
