import type { Wording } from '../wording';

/** Model-translated. */
export const es: Wording = {
  '*': {
    title: 'Tu código de verificación[ de {appName}]',
    instruction:
      'Introduce este código donde lo solicitaste para confirmar tu dirección de correo.',
    expiry: 'Caduca en {duration}.',
    reference: 'Referencia: {reference}',
    linkIntro: 'O continúa en el navegador donde solicitaste el código:',
    linkButton: 'Continuar',
    keepSecret: 'No compartas este código con nadie.',
    notYou: 'Si no lo solicitaste, ignora este correo. Sin el código no ocurrirá nada.',
    actionTitle: 'Tu código de autorización[ de {appName}]',
    actionInstruction:
      'Este código autoriza la siguiente acción. Introdúcelo solo si todos los datos son correctos.',
    actionNotYou:
      'Si no lo solicitaste, no introduzcas el código. Es posible que otra persona haya iniciado sesión en tu cuenta, así que protégela ahora y contacta con el equipo de soporte.',
    accountExistsTitle: 'Ya tienes una cuenta[ en {appName}]',
    accountExists:
      'Alguien pidió un código para esta dirección, pero ya tiene una cuenta. Inicia sesión o, si olvidaste la contraseña, restablécela.',
    noAccountTitle: 'No hay ninguna cuenta[ de {appName}] con esta dirección',
    noAccount:
      'Alguien pidió un código para esta dirección, pero no está asociada a ninguna cuenta. Puede que te registraras con otra.',
    noticeNotYou: 'Si no fuiste tú, ignora este correo. No se ha hecho ningún cambio.',
    passwordChangedTitle: 'Se cambió tu contraseña[ de {appName}]',
    passwordChanged:
      'Se cambió la contraseña de tu cuenta[ de {appName}]. Si fuiste tú, no tienes que hacer nada más.',
    passwordChangedNotYou:
      'Si no fuiste tú, es posible que otra persona tenga acceso a tu cuenta. Restablece tu contraseña ahora y contacta con el equipo de soporte.',
    emailChangedTitle: 'Se cambió tu dirección de correo[ de {appName}]',
    emailChanged:
      'Tu cuenta[ de {appName}] ahora usa {newEmail} en lugar de esta dirección. Si fuiste tú, no tienes que hacer nada más.',
    emailChangedNotYou:
      'Si no fuiste tú, es posible que otra persona tenga acceso a tu cuenta. Contacta ahora con el equipo de soporte para recuperarla.',
    helpButton: 'Obtener ayuda',
    invitationTitle: 'Invitación [a {appName} ]de {invitedBy}',
    invitation:
      '{invitedBy} te invita a unirte[ a {appName}]. Abre la invitación para ver los detalles y decidir si la aceptas.',
    invitationButton: 'Ver invitación',
    invitationUnexpected:
      'Si no conoces a quien la envía, puedes ignorar este correo. No pasará nada a menos que aceptes.',
  },
  'sign-up': {
    title: 'Tu código de registro[ en {appName}]',
    instruction: 'Introduce este código para crear una cuenta con esta dirección de correo.',
  },
  'change-email': {
    title: 'Confirma tu nuevo correo[ en {appName}]',
    instruction:
      'Introduce este código para que esta sea la nueva dirección de correo de tu cuenta.',
  },
  'reset-password': {
    title: 'Tu código para restablecer la contraseña[ de {appName}]',
    instruction:
      'Introduce este código para elegir una contraseña nueva. Si se lo das a alguien, podrá quedarse con tu cuenta.',
  },
  'sign-in': {
    title: 'Tu código para iniciar sesión[ en {appName}]',
    instruction:
      'Introduce este código para iniciar sesión. Si se lo das a alguien, podrá entrar en tu cuenta.',
  },
};
