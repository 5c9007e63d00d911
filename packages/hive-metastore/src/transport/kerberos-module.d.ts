// The part of the optional package that Pennon uses. It has no types of its own.
declare module 'kerberos' {
  export interface KerberosClient {
    readonly contextComplete: boolean;
    step(challenge: string): Promise<string>;
    unwrap(challenge: string): Promise<string>;
    wrap(message: string, options: object): Promise<string>;
  }

  const kerberos: {
    readonly GSS_MECH_OID_KRB5: number;
    initializeClient(target: string, options: { mechOID: number }): Promise<KerberosClient>;
  };
  export default kerberos;
}
